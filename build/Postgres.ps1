# A throw-away PostgreSQL for tests, from the installed binaries. Dot-source this file.
#
#   $server = Start-TestPostgres      # also sets $env:DATAPIPE_TEST_POSTGRES to $server.Url
#   try { ... } finally { Stop-TestPostgres $server }

. "$PSScriptRoot/Common.ps1"

# The folder that holds initdb and pg_ctl. Debian keeps them off the PATH, in a folder for each version.
function Find-PostgresBinaries {
    $onPath = Get-Command initdb -CommandType Application -ErrorAction Ignore | Select-Object -First 1
    if ($onPath) {
        return Split-Path $onPath.Source
    }
    Get-Item ($IsWindows ? "$env:ProgramFiles/PostgreSQL/*/bin/initdb.exe" : '/usr/lib/postgresql/*/bin/initdb') -ErrorAction Ignore |
        Sort-Object { $_.Directory.Parent.Name -as [double] } | Select-Object -Last 1 -ExpandProperty DirectoryName
}

# Runs one of the server's programs, as its user. The server would inherit a pipe and hold it open, so output goes to files.
function Invoke-PostgresProgram([pscustomobject] $Server, [string] $Name, [string[]] $ArgumentList) {
    $command = @(Join-Path $Server.Binaries $Name) + $ArgumentList
    if ($Server.User) {
        # After a plain `su`, root has no sbin on its PATH.
        $runuser = Get-Command runuser, /usr/sbin/runuser, /sbin/runuser -CommandType Application -ErrorAction Ignore | Select-Object -First 1
        $command = @(($runuser.Source ?? 'runuser'), '-u', $Server.User, '--') + $command
    }
    $log = Join-Path $Server.Folder "$Name.log"
    Push-Location -LiteralPath $Server.Folder
    try {
        if ($IsWindows) {
            $process = Start-Process $command[0] ($ArgumentList | ForEach-Object { "`"$_`"" }) -NoNewWindow -PassThru -RedirectStandardOutput "$log.out" -RedirectStandardError $log
            $process.WaitForExit()
            $exitCode = $process.ExitCode
        }
        else {
            sh -c 'exec "$@" >"$0" 2>&1 </dev/null' $log @command
            $exitCode = $LASTEXITCODE
        }
    }
    finally {
        Pop-Location
    }
    if ($exitCode -ne 0) {
        throw "$Name ended with exit code ${exitCode}: $(Get-Content -Raw -LiteralPath $log, (Join-Path $Server.Folder 'server.log') -ErrorAction Ignore)"
    }
}

function Invoke-PostgresControl([pscustomobject] $Server, [string] $Action, [string] $Mode = 'immediate') {
    Invoke-PostgresProgram $Server pg_ctl $Action, '--wait', "--mode=$Mode", "--pgdata=$(Join-Path $Server.Folder data)", "--log=$(Join-Path $Server.Folder server.log)"
}

# Starts a server on a free loopback port and returns it. Without the binaries it warns and returns nothing.
# -Private leaves $env:DATAPIPE_TEST_POSTGRES alone, for a test that restarts a server of its own.
function Start-TestPostgres([switch] $Private) {
    $binaries = Find-PostgresBinaries
    if (-not $binaries) {
        Write-Warning 'POSTGRESQL IS NOT INSTALLED (no initdb was found), so every test that needs it is SKIPPED.'
        return
    }

    $port = Get-FreePort
    $password = [guid]::NewGuid().ToString('N')
    $server = [pscustomobject] @{
        Url      = "postgresql://datapipe:$password@127.0.0.1:$port/postgres"
        Port     = $port
        Binaries = $binaries
        Folder   = [IO.Directory]::CreateTempSubdirectory('datapipe-postgres-').FullName
        # PostgreSQL refuses to run as root.
        User     = if (-not $IsWindows -and [Environment]::IsPrivilegedProcess) { 'nobody' }
    }
    try {
        $data = Join-Path $server.Folder data
        $passwordFile = Join-Path $server.Folder password
        Set-Content -LiteralPath $passwordFile $password
        if ($server.User) {
            chown -R $server.User $server.Folder
        }
        Invoke-PostgresProgram $server initdb "--pgdata=$data", '--username=datapipe', "--pwfile=$passwordFile", '--auth=scram-sha-256', '--encoding=UTF8', '--locale=C', '--no-sync'
        Add-Content -LiteralPath (Join-Path $data postgresql.conf) "port = $port", "listen_addresses = '127.0.0.1'", "unix_socket_directories = ''", 'fsync = off', 'max_connections = 200'
        Invoke-PostgresControl $server start
    }
    catch {
        Remove-Item -LiteralPath $server.Folder -Recurse -Force
        throw
    }
    if (-not $Private) {
        $env:DATAPIPE_TEST_POSTGRES = $server.Url
    }
    $server
}

# Breaks every connection and starts again on the same port, with the same data.
function Restart-TestPostgres([Parameter(Mandatory)] [pscustomobject] $Server) {
    Invoke-PostgresControl $Server restart fast
}

# Stops a server and deletes its data. Takes $null too, which is what a start without binaries gives.
function Stop-TestPostgres([pscustomobject] $Server) {
    if (-not $Server) {
        return
    }
    if ($env:DATAPIPE_TEST_POSTGRES -eq $Server.Url) {
        $env:DATAPIPE_TEST_POSTGRES = $null
    }
    Invoke-PostgresControl $Server stop
    Remove-Item -LiteralPath $Server.Folder -Recurse -Force
}

# The PATH may hold only links to some of the programs.
function Get-PostgresProgram([pscustomobject] $Server, [string] $Name) {
    $initdb = Get-Item (Join-Path $Server.Binaries 'initdb*') | Select-Object -First 1
    Join-Path (Split-Path $initdb.ResolvedTarget) $Name
}

function Invoke-Sql([pscustomobject] $Server, [string] $Sql) {
    & (Get-PostgresProgram $Server psql) --no-psqlrc --quiet --no-align --tuples-only --set ON_ERROR_STOP=1 --dbname $Server.Url --command $Sql
    if ($LASTEXITCODE) { throw "psql failed on: $Sql" }
}
