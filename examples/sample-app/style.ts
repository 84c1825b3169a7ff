export const style = `
:root { color-scheme: light dark; --page: #faf7f2; --card: #fff; --ink: #26211b; --soft: #655c50; --line: #e6dfd3;
  --accent: #a8430f; --on-accent: #fff }
@media (prefers-color-scheme: dark) {
  :root { --page: #191613; --card: #231f1a; --ink: #f2ece3; --soft: #b9ae9f; --line: #3a342c; --accent: #f5a46b;
    --on-accent: #26130a }
}
body { max-width: 44rem; margin: 0 auto; padding: 1.5rem 1.25rem; background: var(--page); color: var(--ink);
  font: 1rem/1.55 system-ui, sans-serif }
header { color: var(--accent); font-weight: 700; letter-spacing: .02em }
h1 { margin: 2.5rem 0 .5rem; font-size: clamp(1.75rem, 6vw, 2.5rem); line-height: 1.15; overflow-wrap: anywhere }
h2 { margin: 0 0 .5rem; font-size: 1.05rem }
p { margin: 0 0 1.5rem; color: var(--soft); font-size: 1.1rem }
a { color: var(--accent) }
form { display: flex; flex-wrap: wrap; gap: .75rem }
button, .button { display: inline-block; padding: .65rem 1.5rem; border: 2px solid var(--accent); border-radius: 2rem;
  background: var(--accent); color: var(--on-accent); font: inherit; font-weight: 600; text-decoration: none;
  cursor: pointer }
.quiet { background: none; color: var(--accent) }
:focus-visible { outline: 3px solid var(--ink); outline-offset: 2px }
section { margin-top: 2rem; padding: 1.25rem; border: 1px solid var(--line); border-radius: 1rem;
  background: var(--card) }
table { width: 100%; border-collapse: collapse; font-size: .95rem }
tr + tr { border-top: 1px solid var(--line) }
th, td { padding: .5rem .75rem .5rem 0; text-align: left; vertical-align: baseline }
th { color: var(--soft); font-weight: 500 }
th[scope="row"] { width: 30% }
code { font: .9em ui-monospace, monospace; overflow-wrap: anywhere }
small { display: block; color: var(--soft) }
footer { margin-top: 2.5rem; color: var(--soft); font-size: .9rem }
`;
