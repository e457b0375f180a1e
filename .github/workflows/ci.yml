name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  DOTNET_NOLOGO: 1
  DOTNET_CLI_TELEMETRY_OPTOUT: 1
  POWERSHELL_TELEMETRY_OPTOUT: 1

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    defaults:
      run:
        shell: pwsh
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x

      - name: Lint
        if: runner.os == 'Linux'
        run: dotnet tool exec PowerShell@7.6.10 -y -- ./build.ps1 Lint
      - name: Test
        run: dotnet tool exec PowerShell@7.6.10 -y -- ./build.ps1 Test
      - name: Demo
        run: dotnet tool exec PowerShell@7.6.10 -y -- ./build.ps1 Demo
      - name: Test on PowerShell 7.4
        run: dotnet tool exec PowerShell@7.6.10 -y -- ./build.ps1 TestHosts
      - name: Test the package and the install
        run: dotnet tool exec PowerShell@7.6.10 -y -- ./build.ps1 TestInstall

      - name: Windows PowerShell 5.1 is told what it needs
        if: runner.os == 'Windows'
        shell: powershell
        run: |
          foreach ($attempt in { Import-Module ./DataPipe.psd1 -ErrorAction Stop }, { ./build.ps1 }) {
              $message = try { & $attempt } catch { $_.Exception.Message }
              if ("$message" -notlike '*7.4*') { throw "$attempt gave: $message" }
          }

      - if: runner.os == 'Linux'
        uses: actions/upload-artifact@v4
        with:
          name: package
          path: artifacts/packages/*.nupkg
