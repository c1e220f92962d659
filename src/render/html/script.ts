/** The page's only script. It is the same for every plan, and reads the changes from the page. */
export const SCRIPT = `
const [filters, text, action, kind, fold, showing] =
  ['filters', 'text', 'action', 'kind', 'fold', 'showing'].map((id) => document.getElementById(id));
const changes = [...document.querySelectorAll('.change')].map((node) => ({ node, said: node.textContent.toLowerCase() }));
let visible = [];

const allOpen = () => visible.every((node) => node.open);
const labelFold = () => { fold.textContent = allOpen() ? 'Collapse all' : 'Expand all'; };

function filter() {
  const words = text.value.toLowerCase().split(/\\s+/);
  const chosen = (select, value) => !select.value || select.value === value;
  for (const { node, said } of changes) {
    node.hidden = !(chosen(action, node.dataset.action) && chosen(kind, node.dataset.kind) && words.every((word) => said.includes(word)));
  }
  visible = changes.map(({ node }) => node).filter((node) => !node.hidden);
  showing.textContent = visible.length ? 'Showing ' + visible.length + ' of ' + changes.length : 'No change matches';
  labelFold();
}

if (filters) {
  filters.hidden = false;
  filters.addEventListener('input', filter);
  document.addEventListener('toggle', () => requestAnimationFrame(labelFold), true);
  fold.addEventListener('click', () => {
    const open = !allOpen();
    for (const node of visible) node.open = open;
  });
  filter();
}
`;
