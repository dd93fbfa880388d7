// The entry of an offline page. The recording is deflated lines of JSON.

const packed = bytesOf(document.getElementById("recording").textContent);
const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
const [scene, ...rest] = (await new Response(unpacked).text()).trimEnd().split("\n").map((line) => JSON.parse(line));
const about = rest.pop();
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

const stepper = mount(document.getElementById("stepper"), new Recorded(scene, rest, about), {
  keys: document,
  isDark: () => prefersDark.matches,
});
prefersDark.addEventListener("change", stepper.followTheme);
