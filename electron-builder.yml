# What both apps share. Each app's id and icon are in apps/<name>/electron-builder.yml. Run with "npm run package".
asar: true
asarUnpack:
  - '**/*.node'
# The native modules use N-API, so one binary serves Node and every Electron.
npmRebuild: false
artifactName: ${name}-${version}-${os}-${arch}.${ext}
publish: null

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableCookieEncryption: true
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  resetAdHocDarwinSignature: true

win:
  target: [nsis]
nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true

mac:
  target: [dmg]
  category: public.app-category.productivity
  hardenedRuntime: true

linux:
  target: [dir, tar.gz, AppImage, deb]
  category: Office
