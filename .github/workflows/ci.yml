name: CI
on: [push, pull_request]
permissions:
  contents: read

jobs:
  linux:
    # Debian, as root, so that "npm test" installs the tools of every suite.
    runs-on: ubuntu-latest
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: test -s /etc/machine-id || tr -d - < /proc/sys/kernel/random/uuid > /etc/machine-id
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run

  package:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: >-
          npm run package --
          --maintainer "$GITHUB_REPOSITORY_OWNER <$GITHUB_REPOSITORY_OWNER@users.noreply.github.com>"
          --homepage "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
      - run: npm run build
      - name: Read the runner's real hardware
        run: node apps/cli/bin/keyseal.cjs doctor --app DemoWinFormApp
      - name: Run the probe's script in the real PowerShell
        if: runner.os == 'Windows'
        run: npx vitest run packages/licensing/test/hardware/powershell.test.ts
      - name: Run the main flow
        if: runner.os != 'Linux'
        run: npx playwright test e2e/round-trip.spec.ts
      - uses: actions/upload-artifact@v4
        with:
          name: development-builds-${{ matrix.os }}
          path: |
            release/*/*.exe
            release/*/*.dmg
            release/*/*.AppImage
            release/*/*.deb
            release/*/*.tar.gz
