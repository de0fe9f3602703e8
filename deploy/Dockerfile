# From the top of the checkout: docker build -f deploy/Dockerfile -t sverka .
FROM python:3.11-slim AS build
COPY pyproject.toml README.md /src/
COPY analyzers /src/analyzers
COPY indexer /src/indexer
COPY api /src/api
RUN python -m venv /opt/sverka && /opt/sverka/bin/pip install --no-cache-dir /src

FROM python:3.11-slim
RUN useradd --uid 10001 --no-create-home --home-dir /data sverka && install -d -o sverka -g sverka /data
COPY --from=build /opt/sverka /opt/sverka
# Inside a container, loopback would be out of reach; `docker run -p` decides who can connect.
ENV PATH=/opt/sverka/bin:$PATH SVERKA_DB=/data/db SVERKA_HOST=0.0.0.0 SVERKA_PORT=8000 PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=10s --start-period=15s \
    CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['SVERKA_PORT'])); c.request('GET', '/health'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["sverka"]
CMD ["serve"]
