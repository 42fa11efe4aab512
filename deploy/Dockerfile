# From the top of the checkout: docker build -f deploy/Dockerfile -t spotwatch .
FROM maven:3-eclipse-temurin-17 AS build
COPY . /src
RUN cd /src && mvn -B -q -Dmaven.test.skip=true -Djdeb.skip=true package \
 && mkdir /out && tar -xzf monitor-daemon/target/spotwatch-*.tar.gz -C /out --strip-components=1

FROM eclipse-temurin:17-jre
RUN apt-get update && apt-get install -y --no-install-recommends ffmpeg curl fonts-noto-core fonts-noto-cjk \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 10001 --home-dir /var/lib/spotwatch spotwatch \
 && install -d -o spotwatch -g spotwatch /var/lib/spotwatch /var/lib/spotwatch/ads
COPY --from=build /out /opt/spotwatch
ENV PATH=/opt/spotwatch/bin:$PATH SPOTWATCH_LOG_FORMAT=json
USER 10001
VOLUME /var/lib/spotwatch
EXPOSE 8460
HEALTHCHECK CMD ["curl", "-fsS", "http://127.0.0.1:8460/healthz"]
ENTRYPOINT ["spotwatch"]
CMD ["run", "--config", "/etc/spotwatch/spotwatch.yaml"]
