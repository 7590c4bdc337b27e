from django.urls import path

from apps.signoff.views import actions, files, pages, verify

app_name = "signoff"
_REVISION = "projects/<int:pk>/revisions/<int:number>/"
urlpatterns = [
    path("verify/", verify.verify, name="verify"),
    path("projects/<int:pk>/pdf/", files.project_pdf, name="pdf"),
    path("projects/<int:pk>/sign-off/", pages.page, name="page"),
    path("projects/<int:pk>/sign-off/sign/", actions.sign, name="sign"),
    path(_REVISION, pages.revision, name="revision"),
    path(_REVISION + "pdf/", files.revision_pdf, name="revision-pdf"),
    path(_REVISION + "design.json", files.design_file, name="revision-design"),
    path(_REVISION + "results.json", files.results, name="revision-results"),
    path(_REVISION + "check/", actions.check, name="check"),
    path(_REVISION + "approve/", actions.approve, name="approve"),
    path(_REVISION + "return/", actions.send_back, name="return"),
    path(_REVISION + "withdraw/", actions.withdraw, name="withdraw"),
    path(_REVISION + "revise/", actions.revise, name="revise"),
    path(_REVISION + "go-back/", actions.go_back, name="go-back"),
]
