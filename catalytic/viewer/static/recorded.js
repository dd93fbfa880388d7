// Opens a recording, and keeps its step and its view in the address, after the #.

const QUIET = 400; // ms between changes of the address; browsers ignore faster ones

const address = () => new URLSearchParams(location.hash.slice(1));

function setAddress(changes) {
  const fields = address();
  for (const [name, value] of Object.entries(changes)) value ? fields.set(name, value) : fields.delete(name);
  if (`${fields}` !== `${address()}`) history.replaceState(null, "", `#${fields}`);
}

// `packed` is deflated lines of JSON, in base64.
async function openRecording(host, packed) {
  const unpacked = new Blob([bytesOf(packed)]).stream().pipeThrough(new DecompressionStream("deflate"));
  const [scene, ...moments] = (await new Response(unpacked).text()).trimEnd().split("\n").map((line) => JSON.parse(line));
  const source = new Recorded(scene, moments, moments.pop());
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const listening = new AbortController();
  let [timer, written] = [null, Infinity];

  function onmove(view) {
    clearTimeout(timer);
    const write = () => ((written = performance.now()), setAddress({ step: source.index && source.moment.step, view: view === "panels" && view }));
    if (performance.now() - written > QUIET) write();
    else timer = setTimeout(write, QUIET);
  }

  function followAddress() {
    const [fields, first] = [address(), moments[0].step];
    source.ask({ action: "seek", value: parseStep(fields.get("step") ?? "") ?? first });
    stepper.show(fields.get("view") === "panels" ? "panels" : "story");
  }

  const stepper = mount(host, source, { keys: document, isDark: () => prefersDark.matches, onmove });
  followAddress();
  written = 0;
  prefersDark.addEventListener("change", stepper.followTheme, { signal: listening.signal });
  addEventListener("hashchange", followAddress, { signal: listening.signal });
  return { close: () => (clearTimeout(timer), listening.abort(), stepper.close()) };
}
