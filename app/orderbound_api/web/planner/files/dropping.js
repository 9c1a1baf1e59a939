// Files may be dropped anywhere. A drop on one kind's place says which kind the file is.

const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
const placeOf = (event) => event.target.closest?.("[data-part]");

function highlight(node) {
  for (const other of document.querySelectorAll(".over")) other.classList.remove("over");
  node?.classList.add("over");
}

export function whenFilesDrop(take) {
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(placeOf(event) ?? document.body);
  });
  addEventListener("dragleave", () => highlight(null));
  addEventListener("drop", (event) => {
    highlight(null);
    if (!hasFiles(event)) return;
    event.preventDefault();
    take([...event.dataTransfer.files], placeOf(event)?.dataset.part);
  });
}
