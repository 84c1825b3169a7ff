FROM node:20-bookworm AS build
WORKDIR /app
COPY . .
# The full image has the compiler that better-sqlite3 needs where it finds no prebuilt binary.
RUN npm ci --no-audit --no-fund && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/assets assets
COPY --from=build /app/presets presets
RUN ln -s /app/dist/cli/main.js /usr/local/bin/portico \
    && install -d -o node -g node -m 700 /data

ENV NODE_ENV=production PORTICO_HOST=0.0.0.0 PORTICO_PORT=4000 PORTICO_DATA_DIR=/data
USER node
VOLUME /data
EXPOSE 4000
HEALTHCHECK --start-period=30s CMD ["node", "-e", \
    "fetch(`http://127.0.0.1:${process.env.PORTICO_PORT}/health/ready`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["portico"]
CMD ["serve"]
