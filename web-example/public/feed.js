/* global document, location */
const rows = document.querySelector('#orders');
const status = document.querySelector('#feed');
const money = new Intl.NumberFormat(rows.dataset.locale, {
  style: 'currency',
  currency: rows.dataset.currency,
});

/** Customers wrote this text, so it goes in as text nodes and never as HTML. */
function show(order) {
  if ([...rows.children].some((row) => row.cells[0].textContent === String(order.id))) return;
  const row = rows.insertRow(0);
  row.className = 'fresh';
  const contact = document.createElement('small');
  contact.append(`${order.email} · ${order.address}`);
  row.insertCell().append(order.id);
  row.insertCell().append(order.name, contact);
  row.insertCell().append(order.bags);
  row.insertCell().append(money.format(order.total / 100));
}

const socket = new WebSocket(`${location.origin.replace('http', 'ws')}/admin/feed`);
socket.addEventListener('message', ({ data }) => {
  status.textContent = status.dataset.live;
  JSON.parse(data).reverse().forEach(show);
});
socket.addEventListener('close', () => (status.textContent = status.dataset.stopped));
