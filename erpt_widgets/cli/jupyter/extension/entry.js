// What JupyterLab expects of a built extension, written by hand so that there is nothing to build.
// No file lies under static/, which browsers are told to keep for a year.
(() => {
  const here = document.currentScript.src;
  const PACKAGES = [
    "application", "apputils", "coreutils", "docmanager", "filebrowser", "launcher", "notebook",
    "ui-components",
  ];
  let shared = {};

  /** The running application's own copy of a package, or nothing if it has none. */
  async function borrow(name) {
    const [offer] = Object.values(shared[`@jupyterlab/${name}`] ?? {});
    return offer ? (await offer.get())() : {};
  }

  async function plugins() {
    if (document.body.dataset.voila) return []; // it loads every extension, and has no notebooks
    const href = new URL("style.css", here);
    document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href }));
    const [module, ...packages] = await Promise.all([
      import(new URL("plugins.js", here)),
      ...PACKAGES.map(borrow),
    ]);
    return module.plugins(Object.assign({}, ...packages));
  }

  (window._JUPYTERLAB ??= {})["erpt-widgets"] = {
    init(scope) {
      shared = scope;
    },
    async get() {
      const module = { __esModule: true, default: await plugins() };
      return () => module;
    },
  };
})();
