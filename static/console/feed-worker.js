// A browser allows six connections to a server, so all of its tabs share this worker's stream.
import { Feed } from "./feed.js";

// A tab that crashes does not say goodbye; it stops answering.
const GONE_MS = 60000;
const tabs = new Map();

const feed = new Feed((news) => {
  for (const [port, tab] of tabs) {
    if (Date.now() - tab.answeredAt > GONE_MS) tabs.delete(port);
    else port.postMessage(news.address && news.address !== tab.address ? {} : news);
  }
});

// A tab sends {address} to watch a page, {address: null} to leave, and {} to answer.
self.onconnect = ({ ports: [port] }) => {
  port.onmessage = ({ data: { address } }) => {
    if (address) tabs.set(port, { address });
    if (address === null) tabs.delete(port);
    if (tabs.has(port)) tabs.get(port).answeredAt = Date.now();
    if (address !== undefined) feed.watch([...tabs.values()].map((tab) => tab.address));
  };
};
