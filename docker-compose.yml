# Neo4j and the mac-neo service. It needs NEO4J_PASSWORD and MAC_NEO_TOKEN: see docs/how-to/deploy.md.
name: mac-neo

services:
  neo4j:
    image: neo4j:5.26-community
    # The image turns every NEO4J_* variable into a setting, so NEO4J_PASSWORD itself must not be passed in.
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to 8 or more characters without a slash}
      NEO4J_server_memory_heap_max__size: ${MAC_NEO_HEAP:-2g}
      NEO4J_server_memory_pagecache_size: ${MAC_NEO_PAGE_CACHE:-1g}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      # Without this, Browser's page still asks outside hosts for fonts and scripts.
      NEO4J_dbms_security_http__static__content__security__policy__header: >-
        default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; base-uri 'none';
        object-src 'none'; frame-ancestors 'none'; connect-src 'self'
        ws://127.0.0.1:* ws://localhost:* http://127.0.0.1:* http://localhost:*
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - neo4j-data:/data
    healthcheck:
      test: [CMD, wget, --quiet, --output-document=/dev/null, "http://127.0.0.1:7474/"]
      interval: 5s
      timeout: 5s
      retries: 5
      start_period: 120s
    stop_grace_period: 60s
    restart: unless-stopped

  service:
    build: .
    command: [serve, --host, 0.0.0.0, --port, "8000", --allow-host, service]
    environment:
      NEO4J_URI: neo4j://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to 8 or more characters without a slash}
      # Where a web browser on the host finds Neo4j, for the page's links.
      MAC_NEO_BROWSER: http://127.0.0.1:7474/browser/
      MAC_NEO_BROWSER_URI: bolt://127.0.0.1:7687
      MAC_NEO_TOKEN: ${MAC_NEO_TOKEN:?Set MAC_NEO_TOKEN to 16 or more random letters and digits}
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      neo4j:
        condition: service_healthy
    # Its health check is the image's, in the Dockerfile.
    init: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 15s
    restart: unless-stopped

volumes:
  neo4j-data:
