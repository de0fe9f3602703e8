# Sverka with one Elasticsearch node, which only Sverka can reach. See docs/administrator/deployment.md.
name: sverka

services:
  sverka:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    environment:
      SVERKA_DB: http://elasticsearch:9200/authorities
      SVERKA_ES_USER: elastic
      SVERKA_ES_PASSWORD: ${ELASTIC_PASSWORD:?choose a password for Elasticsearch}
      SVERKA_WORKERS: ${SVERKA_WORKERS:-2}
      SVERKA_TOKEN:
    ports:
      - 127.0.0.1:8000:8000
    networks: [default, search]
    volumes:
      - scratch:/tmp
    read_only: true
    cap_drop: [ALL]
    security_opt: [no-new-privileges:true]
    init: true
    stop_grace_period: 30s
    restart: unless-stopped
    depends_on:
      elasticsearch:
        condition: service_healthy

  elasticsearch:
    image: elasticsearch:${ELASTIC_VERSION:-8.19.21}
    environment:
      discovery.type: single-node
      xpack.security.enabled: "true"
      xpack.security.http.ssl.enabled: "false"
      ELASTIC_PASSWORD: ${ELASTIC_PASSWORD:?choose a password for Elasticsearch}
      ES_JAVA_OPTS: -Xms1g -Xmx1g
    networks: [search]
    volumes:
      - indices:/usr/share/elasticsearch/data
    healthcheck:
      test:
        - CMD-SHELL
        - curl -fs -u "elastic:$$ELASTIC_PASSWORD" "http://localhost:9200/_cluster/health?wait_for_status=yellow&timeout=5s"
      interval: 10s
      timeout: 10s
      start_period: 2m
    restart: unless-stopped

networks:
  search:
    internal: true

volumes:
  indices:
  scratch:
