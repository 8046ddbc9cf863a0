// Jest's own order goes by the sizes of files, which patches change.
module.exports = class {
  sort(files) {
    return files.toSorted((a, b) => a.path.localeCompare(b.path));
  }

  cacheResults() {}
};
