const INHERITED =
  /^(PATH|HOME|XDG_.*|FONTCONFIG_.*|LD_LIBRARY_PATH|SNAP.*|SYSTEM(ROOT|DRIVE)|WINDIR|USERPROFILE|.*APPDATA|PROGRAM.*)$/i;

/** What a converter needs to find its fonts and libraries: no secrets, and not the host's zone, locale or desktop settings. */
export function converterEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
  return { ...Object.fromEntries(inherited), LC_ALL: 'C.UTF-8', TZ: 'UTC', DCONF_PROFILE: '/dev/null' };
}
