// Sends a file and keeps the results, so that parsing a large reply never freezes the page.

let results = [];

function send({ url, headers, files, download }) {
  const body = new FormData();
  for (const [name, file] of Object.entries(files)) body.append(name, file);
  const request = new XMLHttpRequest();
  const report = (stage) => (event) => postMessage({ stage, share: event.total ? event.loaded / event.total : null });
  request.upload.onprogress = report("Sending");
  request.upload.onload = () => postMessage({ stage: "Working", share: null });
  request.onprogress = report("Receiving");
  request.responseType = "blob";
  request.onloadend = async () => {
    if (download && request.status === 200) return postMessage({ reply: { blob: request.response } });
    try {
      const { results: rows = [], ...reply } = JSON.parse(await request.response.text());
      results = rows;
      postMessage({ reply: { ...reply, firstError: rows.find((row) => row.error)?.error } });
    } catch {
      postMessage({ reply: { errors: [{ message: "The service did not answer. Try again." }] } });
    }
  };
  request.open("POST", url);
  for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
  request.send(body);
}

onmessage = ({ data }) => (data.url ? send(data) : postMessage({ rows: results.slice(data.start, data.end) }));
