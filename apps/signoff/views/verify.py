"""From the fingerprint on a printout to its revision."""

import re

from django.http import HttpResponse
from django.shortcuts import render

from apps.accounts.access import Request, project_readers
from apps.reports.stamp import SHORT_FINGERPRINT_LENGTH
from apps.signoff.history import History
from apps.signoff.models import Revision

MOST_MATCHES = 20
# Paper is misread, and none of these letters is a hex digit.
_AS_PRINTED = str.maketrans("oil", "011", " -\t")


@project_readers
def verify(request: Request) -> HttpResponse:
    typed = request.GET.get("fingerprint", "")[:200].strip()
    digits = typed.lower().translate(_AS_PRINTED)
    well_formed = bool(re.fullmatch(f"[0-9a-f]{{{SHORT_FINGERPRINT_LENGTH},64}}", digits))
    matches = []
    if well_formed:
        # A design that is signed again unchanged has the same fingerprint under a new number.
        revisions = Revision.objects.visible_to(request.user).filter(fingerprint__startswith=digits)
        for revision in revisions.select_related("project").order_by("-pk")[:MOST_MATCHES]:
            history = History(revision.project)
            matches.append((history.entries[revision.number], history, revision.is_intact))
    context = {
        "typed": typed,
        "well_formed": well_formed,
        "matches": matches,
        "length": SHORT_FINGERPRINT_LENGTH,
    }
    return render(request, "signoff/verify.html", context)
