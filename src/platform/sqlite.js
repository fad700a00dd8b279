// The statements behind sqlite.rs. Rows cross as one string, with keys and values a line each.

/** A statement takes at most 100 parameters. */
const PARAMETERS = 100;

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

  /** @param {string} removals starts and ends @param {string} puts keys and values */
  commit(removals, puts) {
    const ranges = removals.split("\n");
    const values = puts.split("\n").slice(0, -1);
    if (!this.exists && values.length === 0) return;
    this.storage.transactionSync(() => {
      if (!this.exists) this.sql.exec(`CREATE TABLE ${this.table} (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID`);
      for (let at = 0; at + 1 < ranges.length; at += 2) {
        this.sql.exec(`DELETE FROM ${this.table} WHERE key >= ? AND key < ?`, ranges[at], ranges[at + 1]);
      }
      for (let at = 0; at < values.length; at += PARAMETERS) {
        const some = values.slice(at, at + PARAMETERS);
        this.sql.exec(`INSERT OR REPLACE INTO ${this.table} VALUES (?, ?)${", (?, ?)".repeat(some.length / 2 - 1)}`, ...some);
      }
    });
    this.#exists = true;
  }

  destroy() {
    void this.storage.deleteAll();
    this.#exists = false;
  }
}
