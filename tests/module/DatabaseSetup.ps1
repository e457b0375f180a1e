# Dot-sourced by the database tests after Setup.ps1: an empty database for each provider, and a look into it.

# Returns its provider and connection, as an sql key wants them. Skips the test where the server is absent.
function New-TestDatabase([string] $Provider) {
    $name = "test_$([guid]::NewGuid().ToString('N'))"
    if ($Provider -eq 'sqlite') {
        [IO.File]::WriteAllBytes("$TestDrive/$name.db", @())
        return @{ provider = $Provider; connection = "Data Source=$TestDrive/$name.db;Mode=ReadWrite" }
    }

    $variable = $Provider -eq 'mysql' ? 'DATAPIPE_TEST_MYSQL' : 'DATAPIPE_TEST_POSTGRES'
    $server = [Environment]::GetEnvironmentVariable($variable)
    if (-not $server) {
        Set-ItResult -Skipped -Because "$variable is not set"
    }
    if ($Provider -eq 'odbc' -and -not (Select-String 'PostgreSQL Unicode' /etc/odbcinst.ini -Quiet -ErrorAction Ignore)) {
        Set-ItResult -Skipped -Because 'odbc-postgresql is not installed'
    }

    Invoke-Statement @{ provider = $Provider -eq 'mysql' ? 'mysql' : 'postgresql'; connection = $server } "create schema $name"
    $connection = switch ($Provider) {
        mysql { "$server;Database=$name" }
        postgresql { "${server}?options=-csearch_path%3D$name" }
        odbc {
            $url = [uri] $server
            $user, $password = $url.UserInfo -split ':'
            "Driver=PostgreSQL Unicode;Server=$($url.Host);Port=$($url.Port);Database=$($url.AbsolutePath.Trim('/'));Uid=$user;Pwd=$password;CommLog=0;ConnSettings=set search_path to $name"
        }
    }
    @{ provider = $Provider; connection = $connection }
}

function Invoke-Statement([hashtable] $Database, [string[]] $Sql) {
    foreach ($statement in $Sql) {
        $step = @{ sql = $Database + @{ query = $statement }; provides = 'nothing'; onError = 'stop' }
        $null = @{ once = 1 } | Invoke-DataPipeline @{ steps = @($step) } -WarningAction Ignore -ErrorAction Stop
    }
}

# Each row as its cells with | between them.
function Get-Rows([hashtable] $Database, [string] $Query) {
    Invoke-DataPipeline @{ input = @{ sql = $Database + @{ query = $Query } } } -ErrorAction Stop |
        ForEach-Object { $_.PSObject.Properties.Value -join '|' }
}
