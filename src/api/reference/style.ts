export const REFERENCE_STYLE = `
body { margin: 0; background: #fff; }
`;
