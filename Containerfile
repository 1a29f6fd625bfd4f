# docs/install.md says how to use it. scripts/release-check runs these steps in a root of Debian 13.
FROM debian:13
COPY . /opt/smartphox
RUN cd /opt/smartphox && scripts/build && cmake --install build --prefix /usr && ldconfig
WORKDIR /data
