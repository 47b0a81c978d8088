// The script of the HTML report. It draws one page of each list, so that the number of violations hardly matters.
// Users' text only ever becomes text nodes.

const ROWS_ON_A_PAGE = 25;
const GROUPS_ON_A_PAGE = 10;
const MEMBERS_AT_FIRST = 8;
const FURTHER_MEMBERS = 100;

const filter = document.getElementById('filter');
const severity = document.getElementById('severity');

const numeral = (count) => count.toLocaleString('en');

const counted = (count, noun) => `${numeral(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Children that are empty or false are left out. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

function violationOf([ruleIndex, object, label, place, message, reason, group, groupSize, key]) {
  return { ruleIndex, object, label, place, message, reason, group, groupSize, key, text: undefined };
}

function readRules() {
  const summaryRows = [...document.getElementById('summary').rows];
  const rules = Array.from(document.querySelectorAll('.rule'), (section, index) => ({
    section,
    summaryRow: summaryRows[index],
    name: section.querySelector('h2').textContent,
    /** Each is one violation, or all those of a group. */
    entries: [],
    groups: new Map(),
    count: 0,
    shown: [],
    matches: () => true,
    page: 0,
  }));
  const data = document.getElementById('data');
  for (const line of data.textContent.split('\n')) {
    if (line === '') continue;
    const violation = violationOf(JSON.parse(line));
    const rule = rules[violation.ruleIndex];
    const members = rule.groups.get(violation.group);
    rule.count++;
    if (members) members.push(violation);
    else rule.entries.push([violation]);
    if (!members && violation.group !== undefined) rule.groups.set(violation.group, rule.entries.at(-1));
  }
  data.remove();
  return rules;
}

const optional = (className, text) => text && element('div', { className }, text);

const objectParts = ({ object, label }) => [
  element('span', { className: 'object' }, object),
  label && ' ',
  label && element('bdi', {}, label),
];

function violationTable(violations) {
  const hasPlaces = violations.some(({ place }) => place);
  const headings = ['Object', 'Why', ...(hasPlaces ? ['Where'] : [])];
  const rows = violations.map((violation) =>
    element(
      'tr',
      {},
      element('th', { scope: 'row' }, ...objectParts(violation)),
      element('td', {}, optional('message', violation.message), optional('reason', violation.reason)),
      hasPlaces && element('td', { className: 'place' }, violation.place),
    ),
  );
  const head = element('tr', {}, ...headings.map((heading) => element('th', { scope: 'col' }, heading)));
  return element('table', {}, element('thead', {}, head), element('tbody', {}, ...rows));
}

/** The members stand side by side, those that match the filter first. */
function groupCard(members, matches) {
  const [{ key, groupSize }] = members;
  const inBaseline = groupSize - members.length;
  const sorted = [...members.filter(matches), ...members.filter((member) => !matches(member))];
  const memberCard = (member) =>
    element(
      'li',
      { className: matches(member) ? '' : 'unmatched', tabIndex: -1 },
      element('div', {}, ...objectParts(member)),
      optional('place', member.place),
      optional('message', member.message),
      inBaseline > 0 && optional('reason', member.reason),
    );
  const list = element('ul');
  const more = element('button', { type: 'button' });
  const show = (count) => {
    const cards = sorted.slice(list.children.length, list.children.length + count).map(memberCard);
    list.append(...cards);
    const left = sorted.length - list.children.length;
    more.textContent = `Show ${numeral(Math.min(left, FURTHER_MEMBERS))} more${left > FURTHER_MEMBERS ? ` of ${numeral(left)}` : ''}`;
    more.hidden = left === 0;
    return cards[0];
  };
  show(MEMBERS_AT_FIRST);
  more.addEventListener('click', () => show(FURTHER_MEMBERS).focus());
  const size = `shared by ${counted(groupSize, 'object')}${inBaseline > 0 ? `, ${numeral(inBaseline)} of them in the baseline` : ''}`;
  const heading = element('h3', {}, element('code', {}, key), ' ', element('span', { className: 'note' }, size));
  return element('section', { className: 'group' }, heading, list, more);
}

function drawList(rule) {
  const { section, shown, groups, matches } = rule;
  const pageSize = groups.size > 0 ? GROUPS_ON_A_PAGE : ROWS_ON_A_PAGE;
  const pageCount = Math.ceil(shown.length / pageSize);
  const list = element('div');
  const range = element('output');
  const previous = element('button', { type: 'button' }, 'Previous');
  const next = element('button', { type: 'button' }, 'Next');
  const number = element('input', { type: 'number', min: 1, max: pageCount });
  const turnTo = (page) => {
    rule.page = Math.max(0, Math.min(pageCount - 1, Math.trunc(page)));
    const start = rule.page * pageSize;
    const entries = shown.slice(start, start + pageSize);
    const singles = entries.flatMap((entry) => (entry[0].group === undefined ? entry : []));
    const cards = entries.filter(([{ group }]) => group !== undefined).map((entry) => groupCard(entry, matches));
    list.replaceChildren(...cards, ...(singles.length > 0 ? [violationTable(singles)] : []));
    const total = counted(shown.length, groups.size > 0 ? 'group' : 'violation');
    range.value = `${numeral(start + 1)}–${numeral(start + entries.length)} of ${total}`;
    number.value = rule.page + 1;
    // A button that is really disabled would drop the keyboard's focus.
    previous.setAttribute('aria-disabled', rule.page === 0);
    next.setAttribute('aria-disabled', rule.page === pageCount - 1);
  };
  previous.addEventListener('click', () => turnTo(rule.page - 1));
  next.addEventListener('click', () => turnTo(rule.page + 1));
  number.addEventListener('change', () => turnTo(Number(number.value) - 1));
  turnTo(rule.page);
  const pageLabel = element('label', {}, 'Page ', number, ` of ${numeral(pageCount)}`);
  const pager = element('nav', { hidden: pageCount < 2 }, range, previous, pageLabel, next);
  pager.setAttribute('aria-label', `Pages of ${rule.name}`);
  section.querySelector('.violations').replaceChildren(pager, list);
}

/** Only an open section is drawn. */
function drawIfDue(rule) {
  if (!rule.isDue || !rule.section.open) return;
  rule.isDue = false;
  drawList(rule);
}

/** A member's reason is left out, since it names the others in its group. */
function textOf(violation) {
  const { object, label, place, message, reason, key } = violation;
  violation.text ??= [object, label, place, message, key ?? reason].join('\n').toLowerCase();
  return violation.text;
}

/** `Item#1` is meant for one object, not for `Item#12` too; and likewise `items.csv:1`. */
function finderOf(word) {
  if (!/[#:]\d+$/.test(word)) return (text) => text.includes(word);
  const pattern = new RegExp(`${word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(?!\\d)`);
  return (text) => pattern.test(text);
}

/** Shows the violations of a rule that have every word, and gives their number. */
function filterRule(rule, words) {
  const finders = words.filter((word) => !rule.name.toLowerCase().includes(word)).map(finderOf);
  const isChosen = severity.value === '' || rule.section.classList.contains(severity.value);
  rule.matches = (violation) => finders.every((finds) => finds(textOf(violation)));
  let count = 0;
  rule.shown = (isChosen ? rule.entries : []).filter((entry) => {
    const before = count;
    for (const violation of entry) if (rule.matches(violation)) count++;
    return count > before;
  });
  rule.page = 0;
  rule.isDue = count > 0;
  rule.section.hidden = !isChosen || (count === 0 && finders.length > 0);
  rule.summaryRow.hidden = rule.section.hidden;
  rule.summaryRow.querySelector('.matches').textContent = count < rule.count ? `${numeral(count)} matching` : '';
  drawIfDue(rule);
  return count;
}

function applyFilter(rules) {
  const words = Array.from(
    filter.value.toLowerCase().matchAll(/"([^"]+)"?|[^\s"]+/g),
    ([word, quoted]) => quoted ?? word,
  );
  const total = rules.reduce((sum, { count }) => sum + count, 0);
  const matching = rules.reduce((sum, rule) => sum + filterRule(rule, words), 0);
  const all = counted(total, 'violation');
  document.getElementById('status').value = matching === total ? all : `${numeral(matching)} of ${all}`;
}

function listenTo(rules) {
  let waiting;
  const filterSoon = () => {
    // Keys that are typed while a large report is being searched cost one further search, not one each.
    clearTimeout(waiting);
    waiting = setTimeout(() => applyFilter(rules));
  };
  filter.addEventListener('input', filterSoon);
  severity.addEventListener('change', filterSoon);
  document.addEventListener('keydown', (event) => {
    if (event.key === 'Escape' && event.target === filter) {
      filter.value = '';
      filterSoon();
    } else if (event.key === '/' && !event.ctrlKey && !event.metaKey && !event.target.matches('input')) {
      event.preventDefault();
      filter.focus();
    }
  });
  for (const rule of rules) {
    rule.section.addEventListener('toggle', () => drawIfDue(rule));
    rule.summaryRow.querySelector('a').addEventListener('click', () => {
      rule.section.open = true;
      drawIfDue(rule);
    });
  }
}

const rules = readRules();
listenTo(rules);
const linked = rules.find(({ section }) => `#${section.id}` === location.hash)?.section;
if (linked) linked.open = true;
applyFilter(rules);
document.getElementById('plain').remove();
document.getElementById('controls').hidden = rules.length === 0;
linked?.scrollIntoView();
