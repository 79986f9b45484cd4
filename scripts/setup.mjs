// Installs what is missing, saying so first, and builds. With --tests it also installs what the tests drive.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const output = (command, ...args) => spawnSync(command, args, { encoding: 'utf8' }).stdout ?? '';

function run(command, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  const { status } = spawnSync(command, args, { stdio: 'inherit', env, shell: process.platform === 'win32' });
  if (status === 0) return;
  console.error(`Set-up stopped: "${[command, ...args].join(' ')}" failed.`);
  process.exit(1);
}

function installPackages() {
  const { packages } = readJson('package-lock.json');
  const { dependencies, devDependencies } = packages[''];
  const isCurrent = (name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(manifest) && readJson(manifest).version === packages[`node_modules/${name}`].version;
  };
  if (Object.keys({ ...dependencies, ...devDependencies }).every(isCurrent)) return;
  console.log('Installing npm packages.');
  run('npm', 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
}

async function missingPrograms(forTests) {
  const { findChromium, findLibreOffice, findProgram } = await import('../dist/lib/convert/programs.js');
  const hasFont = (family) => output('fc-list', family) !== '';
  const lacksDebianPackage = (name) =>
    findProgram('dpkg-query') && !output('dpkg-query', '--status', name).includes('ok installed');
  const office = ['libreoffice-writer', 'libreoffice-calc', 'libreoffice-impress', 'libreoffice-draw', 'python3-uno'];
  const isDebianOffice = !lacksDebianPackage('libreoffice-core');
  const programs = [
    {
      name: 'LibreOffice',
      isThere: findLibreOffice() && !(isDebianOffice && office.some(lacksDebianPackage)),
      apt: [...office, 'fonts-liberation', 'fonts-crosextra-carlito'],
      brew: ['libreoffice'],
    },
  ];
  if (forTests) {
    programs.push(
      { name: 'Chromium', isThere: findChromium(), apt: ['chromium'], brew: ['google-chrome'] },
      { name: 'Poppler', isThere: findProgram('pdftoppm'), apt: ['poppler-utils'], brew: ['poppler'] },
      { name: 'Redis', isThere: findProgram('redis-server'), apt: ['redis-server'], brew: ['redis'] },
      {
        name: 'PostgreSQL',
        isThere: findProgram('initdb') || existsSync('/usr/lib/postgresql'),
        apt: ['postgresql'],
        brew: ['postgresql'],
      },
      {
        name: 'fonts',
        isThere:
          process.platform !== 'linux' ||
          ['Noto Sans Arabic', 'Noto Sans CJK SC', 'Liberation Sans', 'Carlito', 'DejaVu Sans'].every(hasFont),
        apt: [
          'fontconfig',
          'fonts-noto-core',
          'fonts-noto-cjk',
          'fonts-liberation',
          'fonts-crosextra-carlito',
          'fonts-crosextra-caladea',
          'fonts-dejavu-core',
        ],
        brew: [],
      },
    );
  }
  return { missing: programs.filter((program) => !program.isThere), findProgram };
}

function installPrograms({ missing, findProgram }) {
  if (missing.length === 0) return;
  const names = missing.map((program) => program.name).join(', ');
  if (findProgram('apt-get')) {
    console.log(`Missing: ${names}. Installing with apt-get, which needs root.`);
    const apt = process.getuid() === 0 ? ['apt-get'] : ['sudo', 'apt-get'];
    run(...apt, 'update', '-qq');
    run(...apt, 'install', '-y', '-qq', '--no-install-recommends', ...missing.flatMap((program) => program.apt));
  } else if (findProgram('brew')) {
    console.log(`Missing: ${names}. Installing with Homebrew.`);
    run('brew', 'install', ...missing.flatMap((program) => program.brew));
  } else {
    console.error(
      `Missing: ${names}. There is neither apt-get nor Homebrew here, so install by hand and run this again.`,
    );
    process.exit(1);
  }
}

installPackages();
run('node', 'scripts/build.mjs');
installPrograms(await missingPrograms(process.argv.includes('--tests')));
