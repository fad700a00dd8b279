/** What `serve` takes from the environment. The engine reads and judges the values. */
export const SETTINGS = [
  "SANDBOX_MODE",
  "SANDBOX_TOKEN",
  "IDLE_SECONDS",
  "WEBHOOK_ALLOWED_HOSTS",
  "WEBHOOK_TIMEOUT_SECONDS",
  "ALLOWED_ORIGINS",
  "PUBLIC_URL",
  "SEED_SCENARIO",
  "MEMORY_LIMIT_MB",
] as const;

export type Settings = Partial<Record<(typeof SETTINGS)[number], string | number>>;

/** The settings as the engine asks for them: text, and left out if empty. */
export type SettingTexts = Record<string, string | undefined>;

export function settingTexts(settings: Settings = {}): SettingTexts {
  const texts = Object.fromEntries(SETTINGS.map((name) => [name, String(settings[name] ?? "") || undefined]));
  return { ...texts, SANDBOX_MODE: texts.SANDBOX_MODE ?? "local" };
}

export const settingsFrom = (environment: Record<string, string | undefined>): Settings =>
  Object.fromEntries(SETTINGS.map((name) => [name, environment[name]]));
