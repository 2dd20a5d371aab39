// What every app needs of the page around it.

function initialize({ signal }) {
  keepControlsMended(signal);
}

export default { initialize };
