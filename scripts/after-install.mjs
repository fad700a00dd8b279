// npm runs this after an install in this project's own folder: in a clone, or in the copy made for an install from git.
// It is `postprepare` because npm asks whoever installs the tarball to approve a `prepare` script.

// npm sets this variable for an install from git, which it then packs without running `prepack`.
// A plain install in a clone should not set off minutes of compiling.
if (process.env._PACOTE_NO_PREPARE_) {
  // The build installs packages too, and must not start itself again.
  delete process.env._PACOTE_NO_PREPARE_;
  const { build, wantsQuickBuild } = await import("./lib/steps.mjs");
  await build({ isQuick: wantsQuickBuild(false), worker: false });
}
