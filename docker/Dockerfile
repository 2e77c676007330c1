# Build from the top of the checkout: docker build -f docker/Dockerfile -t rtm .
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/rtm \
    && /opt/rtm/bin/pip install --no-cache-dir --constraint /source/constraints.txt '/source[cad]'

FROM python:3.11-slim-bookworm
# Open CASCADE, which reads STEP models, links to these.
RUN apt-get update && apt-get install -y --no-install-recommends libgl1 libx11-6 libexpat1 && rm -rf /var/lib/apt/lists/*
RUN useradd --create-home --uid 10001 rtm && install -d -o rtm -g rtm -m 700 /data
COPY --from=build /opt/rtm /opt/rtm
ENV PATH=/opt/rtm/bin:$PATH RTM_DATA=/data NUMBA_CACHE_DIR=/home/rtm/compiled PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
RUN python -c "import solver; solver.warm_up()"
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["rtm"]
CMD ["up", "--host", "0.0.0.0"]
