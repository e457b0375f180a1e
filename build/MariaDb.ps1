# A throw-away MariaDB for tests, from the installed binaries. Dot-source this file.
#
#   $server = Start-TestMariaDb      # also sets $env:DATAPIPE_TEST_MYSQL to $server.Connection
#   try { ... } finally { Stop-TestMariaDb $server }

. "$PSScriptRoot/Common.ps1"

# Debian keeps the server in /usr/sbin, which only root has on the PATH.
function Find-MariaDbServer {
    Get-Command mariadbd, /usr/sbin/mariadbd -CommandType Application -ErrorAction Ignore | Select-Object -First 1 -ExpandProperty Source
}

# Starts a server on a free loopback port and returns it. Without the binaries it warns and returns nothing.
function Start-TestMariaDb {
    $program = Find-MariaDbServer
    if (-not $program -or $IsWindows) {
        Write-Warning 'MARIADB IS NOT INSTALLED (no mariadbd was found), so every test that needs it is SKIPPED.'
        return
    }

    $port = Get-FreePort
    $password = [guid]::NewGuid().ToString('N')
    $folder = [IO.Directory]::CreateTempSubdirectory('datapipe-mariadb-').FullName
    $server = [pscustomobject] @{ Connection = "Server=127.0.0.1;Port=$port;User=datapipe;Password=$password"; Folder = $folder; Process = $null }
    $options = '--no-defaults', "--datadir=$folder/data", "--user=$([Environment]::UserName)", '--innodb-log-file-size=16M', '--innodb-flush-method=nosync'
    try {
        $output = mariadb-install-db @options --skip-test-db --skip-name-resolve 2>&1
        if ($LASTEXITCODE -ne 0) {
            throw "mariadb-install-db ended with exit code ${LASTEXITCODE}: $output"
        }

        Set-Content -LiteralPath "$folder/init.sql" "create user datapipe identified by '$password';", 'grant all on *.* to datapipe with grant option;'
        $options += "--port=$port", '--bind-address=127.0.0.1', "--socket=$folder/socket", '--skip-name-resolve', "--init-file=$folder/init.sql",
            '--character-set-server=utf8mb4', '--innodb-flush-log-at-trx-commit=0'

        # The server would inherit a pipe and hold it open, so its output goes to a file.
        Set-Content -LiteralPath "$folder/server.log" ''
        $command = @('-c', 'exec "$@" >"$0" 2>&1 </dev/null', "$folder/server.log", $program) + $options
        $server.Process = [Diagnostics.Process]::Start('sh', [string[]] $command)
        $deadline = [datetime]::UtcNow.AddMinutes(2)
        while (-not (Select-String -LiteralPath "$folder/server.log" -Pattern 'ready for connections' -Quiet)) {
            if ($server.Process.WaitForExit(100) -or [datetime]::UtcNow -gt $deadline) {
                throw "MariaDB did not start: $(Get-Content -Raw -LiteralPath "$folder/server.log")"
            }
        }
    }
    catch {
        Stop-TestMariaDb $server
        throw
    }
    $env:DATAPIPE_TEST_MYSQL = $server.Connection
    $server
}

# Stops a server and deletes its data. Takes $null too, which is what a start without binaries gives.
function Stop-TestMariaDb([pscustomobject] $Server) {
    if (-not $Server) {
        return
    }
    if ($env:DATAPIPE_TEST_MYSQL -eq $Server.Connection) {
        $env:DATAPIPE_TEST_MYSQL = $null
    }
    if ($Server.Process) {
        $Server.Process.Kill()
        $Server.Process.WaitForExit()
    }
    Remove-Item -LiteralPath $Server.Folder -Recurse -Force
}
