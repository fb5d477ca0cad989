// What a browser may lack, and what its user can do about that.

const LEAVE_LOCKDOWN =
  "On an iPhone, iPad or Mac the usual cause is Lockdown Mode: turn that off for this site, " +
  "under Website Settings in the address bar's menu, and reload.";
const GO_ELSEWHERE = "open the link in an up-to-date Chrome, Safari or Firefox.";

export const NO_WEBASSEMBLY =
  "This page checks every card with WebAssembly, which this browser has turned off. " +
  `${LEAVE_LOCKDOWN} Otherwise, ${GO_ELSEWHERE}`;

export const LATER_STORAGE =
  "A later version of this page stored your seats. Reload, or ask the host to upgrade the server.";

export const NO_STORAGE =
  "This browser does not let the page remember your seat, so you can only watch. " +
  `To play, allow cookies and site data for this site. ${LEAVE_LOCKDOWN}`;

export const NO_WORKER = `This browser could not start the page's game. Reload, or ${GO_ELSEWHERE}`;

export const TOO_OLD = `This browser is too old for the page. Update it, or ${GO_ELSEWHERE}`;
