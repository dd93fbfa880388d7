// A program in an address: the format's version, a dot, and the deflated text in base64url.

const VERSION = "1";
const LONGEST = 200_000; // letters of a program

export async function packed(text) {
  const stream = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

export async function unpacked(field) {
  const [, version, data] = field.match(/^(\d{1,9})\.(.*)$/) ?? [];
  if (version && version !== VERSION) throw new Error(`This link has version ${version}, and this playground reads only version ${VERSION}.`);
  let text = "";
  try {
    const bytes = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
    const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(new TextDecoderStream()).getReader();
    for (let part; text.length <= LONGEST && !(part = await reader.read()).done; ) text += part.value;
  } catch {
    throw new Error("The program in this link is damaged. Perhaps the link was cut short.");
  }
  if (text.length > LONGEST) throw new Error(`The program in this link has more than ${LONGEST.toLocaleString("en-US")} letters.`);
  return text;
}

// A teacher's exercise: the parts of its file as JSON, packed like a program.
export async function exerciseIn(link) {
  const text = await unpacked(link);
  try {
    const { name, title, task, program, judge } = JSON.parse(text);
    if ([name, title, task, program, judge].every((part) => typeof part === "string")) return { name, title, task, program, judge, link };
  } catch {}
  throw new Error("This link holds no exercise.");
}
