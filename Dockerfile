FROM caddy:2 AS proxy
RUN adduser -D -H -u 10001 proxy && chown -R proxy /data /config
COPY deploy/Caddyfile /etc/caddy/Caddyfile
USER proxy

FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked -p card-salesman

FROM debian:bookworm-slim AS salesman
# curl is for the health check.
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --no-create-home salesman \
    && install -d -o salesman -m 700 /var/lib/salesman
COPY --from=build /source/target/release/salesman /usr/local/bin/salesman
USER salesman
ENV SALESMAN_DATA=/var/lib/salesman SALESMAN_LISTEN=0.0.0.0:7070
VOLUME /var/lib/salesman
EXPOSE 7070
ENTRYPOINT ["salesman"]
CMD ["serve"]
