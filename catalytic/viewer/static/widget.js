// The entry of the notebook widget.

function notebookIsDark() {
  const { dataset, classList } = document.body;
  if (dataset.jpThemeLight) return dataset.jpThemeLight === "false";
  if (dataset.vscodeThemeKind) return classList.contains("vscode-dark");
  return matchMedia("(prefers-color-scheme: dark)").matches;
}

export default {
  render({ model, el }) {
    const host = h("div", { tabindex: 0, "data-lm-suppress-shortcuts": "true" });
    el.append(host);
    const source = new Live(model);
    const stepper = mount(host, source, { keys: host, isDark: notebookIsDark });
    const themes = new MutationObserver(stepper.followTheme);
    themes.observe(document.body, { attributes: true });
    return () => {
      themes.disconnect();
      stepper.close();
      source.close();
    };
  },
};
