// A message to Python. A page that is closing, or has lost its kernel, has nobody to tell.
function tell(model, message, buffers) {
  try {
    model.send(message, undefined, buffers);
  } catch (error) {
    if (error.message !== "Cannot send") throw error;
  }
}
