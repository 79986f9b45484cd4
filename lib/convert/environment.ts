const INHERITED =
  /^(PATH|HOME|XDG_.*|FONTCONFIG_.*|LD_LIBRARY_PATH|SNAP.*|SYSTEM(ROOT|DRIVE)|WINDIR|USERPROFILE|.*APPDATA|PROGRAM.*)$/i;

/** What a converter needs to find its fonts and libraries: no secrets, and not the host's zone, locale or desktop settings. */
export function converterEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
  // LibreOffice puts its sockets there when it can write neither to /tmp nor to /var/tmp.
  const sockets = { OSL_SOCKET_PATH: '.' };
  return { ...Object.fromEntries(inherited), ...sockets, LC_ALL: 'C.UTF-8', TZ: 'UTC', DCONF_PROFILE: '/dev/null' };
}
