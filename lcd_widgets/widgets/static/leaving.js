// What a served page does as it is closed.

/** It shows that a request comes from this page. A hub asks for it even where nothing is changed. */
function xsrfToken() {
  return document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "";
}

/**
 * @param {string} baseUrl
 * @param {string} kernelId
 */
function endKernel(baseUrl, kernelId) {
  const form = new FormData();
  form.append("_xsrf", xsrfToken());
  navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
}
