// The page's side of the worker.

export class Python {
  worker = null;

  // A worker from a blob is bound by the page's own policy, which allows no other host.
  start() {
    const source = `import ${JSON.stringify(new URL("worker.js", location.href).href)};`;
    this.address ??= URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    return (this.worker ??= new Worker(this.address, { type: "module" }));
  }

  // Gives the runner's reply, or null if it is stopped first. `hear` gets progress and prints.
  run(request, hear) {
    if (this.finish) this.stop();
    const worker = this.start();
    return new Promise((resolve) => {
      this.finish = (reply) => ((this.finish = null), resolve(reply));
      const crash = (why) => (this.finish?.({ problem: `Python has stopped: ${why}` }), this.stop());
      worker.onerror = ({ message }) => crash(message ?? "its files could not be loaded");
      worker.onmessage = ({ data }) => (data.reply ? this.finish?.(data.reply) : data.crashed ? crash(data.crashed) : hear(data));
      worker.postMessage(request);
    });
  }

  stop() {
    this.worker?.terminate();
    this.worker = null;
    this.finish?.(null);
  }
}
