FROM python:3.11-slim-bookworm AS build
RUN pip install --no-cache-dir "uv>=0.13,<1"
ENV UV_PROJECT_ENVIRONMENT=/opt/gradeline UV_COMPILE_BYTECODE=1 UV_NO_CACHE=1 UV_PYTHON_DOWNLOADS=never
WORKDIR /source
# The dependencies have a layer of their own, so a change to the code does not fetch them again.
COPY pyproject.toml uv.lock ./
RUN uv sync --frozen --no-dev --no-install-project
COPY . .
RUN uv sync --frozen --no-dev --no-editable

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 gradeline
COPY --from=build /opt/gradeline /opt/gradeline
ENV PATH=/opt/gradeline/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/gradeline
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=120s \
    CMD ["python", "-c", "import http.client as h, os, sys; c = h.HTTPConnection('127.0.0.1', int(os.getenv('PORT') or 8000)); c.request('GET', '/health/'); sys.exit(c.getresponse().status != 200)"]
CMD ["gunicorn", "-c", "python:config.gunicorn"]
