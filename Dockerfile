FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
# The optional peers, for PostgreSQL, Redis and S3, stay in the image at their locked versions.
RUN npm run build \
 && node -e "const p = require('./package.json'); \
      for (const name in p.peerDependencies) p.dependencies[name] = p.devDependencies[name]; \
      delete p.devDependencies; delete p.peerDependencies; delete p.peerDependenciesMeta; \
      require('fs').writeFileSync('package.json', JSON.stringify(p, null, 2))" \
 && npm install --ignore-scripts --no-audit --no-fund

FROM node:22-bookworm-slim
# tini reaps the children that converters leave behind.
RUN apt-get update \
 && apt-get install --yes --no-install-recommends \
      libreoffice-writer libreoffice-calc libreoffice-impress libreoffice-draw python3-uno chromium poppler-utils \
      fonts-liberation fonts-crosextra-carlito fonts-crosextra-caladea fonts-dejavu-core \
      fonts-noto-core fonts-noto-cjk fonts-noto-color-emoji \
      ca-certificates tini \
 && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN ln -s /app/dist/bin/platen.js /usr/local/bin/platen && install -d -o node -g node /data

USER node
ENV NODE_ENV=production PLATEN_DATA=/data PLATEN_HOST=0.0.0.0 PLATEN_PORT=4000
VOLUME /data
EXPOSE 4000
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PLATEN_PORT}/status`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["tini", "--", "platen"]
CMD ["serve"]
