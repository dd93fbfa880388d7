// The entry of an offline page.

await openRecording(document.getElementById("stepper"), document.getElementById("recording").textContent);
