// What a served page does as it is closed.

/**
 * @param {string} baseUrl
 * @param {string} kernelId
 */
function endKernel(baseUrl, kernelId) {
  const form = new FormData();
  form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
  navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
}
