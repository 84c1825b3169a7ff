/** Swagger UI's own colours fall short of WCAG's contrast. Its selectors are long, hence `!important`. */
export const REFERENCE_STYLE = `
html { --page: #fff; --link: #1a5fb4; --good: #17693f; --bad: #b3261e; --muted: #565b66; color-scheme: light; }
html.dark-mode { --page: #1c2022; --link: #8ec2ff; --good: #6fdca5; --bad: #ffa39b; --muted: #c3c9cc; color-scheme: dark; }
body { margin: 0; background: var(--page); }

.swagger-ui {
  & .info a, & .info .url, & .scopes a { color: var(--link) !important; }
  & .info .title small, & .download-contents, & .json-schema-2020-12__constraint {
    background: #565b66 !important; color: #fff !important;
  }
  & .info .title small pre { color: #fff !important; }
  & .btn.authorize { color: var(--good) !important; border-color: var(--good) !important; }
  & .btn.authorize svg { fill: var(--good) !important; }
  & .btn.cancel { color: var(--bad) !important; border-color: var(--bad) !important; }
  & .btn.execute { background: #1a5fb4 !important; border-color: #1a5fb4 !important; color: #fff !important; }
  & .opblock-summary-method { background: var(--method, #1a5fb4) !important; color: #fff !important; }
  & .opblock-post { --method: #17693f; }
  & .opblock-put { --method: #8f4e00; }
  & .opblock-patch { --method: #0b6b6b; }
  & .opblock-delete { --method: #b3261e; }
  & .opblock-deprecated { --method: #565b66; opacity: 1 !important; }
  /* It grows from nothing under the pointer, so it is too small a target on its way. */
  & .view-line-link.copy-to-clipboard { display: none !important; }
  & .table-container, & .responses-inner { overflow-x: auto; }
  & .header-col, & .parameter__in, & .json-schema-2020-12-expand-deep-button, & .json-schema-2020-12__attribute--muted,
  & .json-schema-2020-12-keyword__name--secondary, & .json-schema-2020-12-keyword__value--secondary {
    color: var(--muted) !important;
  }
  & .json-schema-2020-12-accordion, & .json-schema-2020-12-expand-deep-button { min-height: 24px; }
}
`;
