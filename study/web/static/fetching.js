// The text at an address, or null. A page that cannot be brought up to date says so.
export async function fetched(url) {
  let text = null;
  try {
    const response = await fetch(url);
    if (response.ok) text = await response.text();
  } catch {
    // The server has stopped.
  }
  document.getElementById("lost").hidden = text !== null;
  return text;
}
