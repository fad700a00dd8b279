// The statements behind sqlite.rs. Rows cross as one string, with keys and values a line each.

/** A statement takes at most 100 parameters. */
const PARAMETERS = 100;

/** `OR REPLACE` would delete the row first, which touches more pages. */
const OR_UPDATE = "ON CONFLICT (key) DO UPDATE SET value = excluded.value";

/** @param {string} text lines, each with its line feed @param {number} size @returns {string[][]} */
function inGroups(text, size) {
  const lines = text.split("\n").slice(0, -1);
  const groups = [];
  for (let at = 0; at < lines.length; at += size) groups.push(lines.slice(at, at + size));
  return groups;
}

export class Rows {
  /** @type {boolean | undefined} */
  #exists;

  /** @param {DurableObjectStorage} storage @param {string} table */
  constructor(storage, table) {
    this.storage = storage;
    this.sql = storage.sql;
    this.table = table;
  }

  /** The table is made by the first write, so that merely looking at a tenant stores nothing. */
  get exists() {
    return (this.#exists ??= this.sql.exec("SELECT 1 FROM sqlite_master WHERE name = ?", this.table).toArray().length > 0);
  }

  /** @param {string} key @returns {SqlStorageValue | undefined} */
  get(key) {
    return this.exists ? this.sql.exec(`SELECT value FROM ${this.table} WHERE key = ?`, key).toArray()[0]?.value : undefined;
  }

  /**
   * @param {string} start @param {string} end @param {string} containing @param {boolean} backwards @param {number} limit
   * @returns {string}
   */
  scan(start, end, containing, backwards, limit) {
    if (!this.exists) return "";
    const query = `SELECT key, value FROM ${this.table} WHERE key >= ?1 AND key < ?2 AND (?3 = '' OR instr(value, ?3))
      ORDER BY key ${backwards ? "DESC" : "ASC"} LIMIT ?4`;
    return [...this.sql.exec(query, start, end, containing, limit).raw()].flat().join("\n");
  }

  /** @param {string} ranges starts and ends @param {string} keys @param {string} puts keys and values */
  commit(ranges, keys, puts) {
    const statements = [
      ...inGroups(ranges, 2).map((range) => [`DELETE FROM ${this.table} WHERE key >= ? AND key < ?`, ...range]),
      ...inGroups(keys, PARAMETERS).map((some) => [`DELETE FROM ${this.table} WHERE key IN (?${", ?".repeat(some.length - 1)})`, ...some]),
      ...inGroups(puts, PARAMETERS).map((some) => [`INSERT INTO ${this.table} VALUES (?, ?)${", (?, ?)".repeat(some.length / 2 - 1)} ${OR_UPDATE}`, ...some]),
    ];
    if (!this.exists) {
      if (!puts) return;
      statements.unshift([`CREATE TABLE ${this.table} (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID`]);
    }
    const run = () => statements.forEach(([query, ...values]) => this.sql.exec(query, ...values));
    // One statement is all or nothing by itself.
    if (statements.length > 1) this.storage.transactionSync(run);
    else run();
    this.#exists = true;
  }

  /** @param {() => void} commits all or none of these last */
  together(commits) {
    try {
      this.storage.transactionSync(commits);
    } finally {
      this.#exists = undefined;
    }
  }

  destroy() {
    void this.storage.deleteAll();
    this.#exists = false;
  }
}
