BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/DatabaseSetup.ps1"

    # Runs CSV text into the table t, in a folder of its own.
    function Write-Table([hashtable] $Database, [string] $Csv, [hashtable] $Sql, [object[]] $Steps = @(), [hashtable] $Switches = @{}) {
        $folder = (New-Item -ItemType Directory "$TestDrive/$(New-Guid)").FullName
        [IO.File]::WriteAllText("$folder/in.csv", $Csv)
        $pipeline = @{ name = 'load'; rejects = "$folder/rejects.jsonl"; steps = $Steps; outputs = @(@{ sql = $Database + @{ table = 't' } + $Sql }) }
        Invoke-DataPipeline $pipeline "$folder/in.csv" -CheckpointPath "$folder/checkpoint" -WarningAction Ignore -ErrorAction Stop @Switches
    }

    function Get-Counts($Run) {
        $Run.Outputs.ForEach{ "+$($_.Inserted) ~$($_.Updated) -$($_.Deleted) =$($_.Unchanged) !$($_.Failed)" }
    }

    # Kills a process once a file has grown a number of times, and then some milliseconds have passed.
    Add-Type -Namespace DataPipeTests -Name Killer -MemberDefinition @'
public static void AfterGrowth(System.Diagnostics.Process process, string path, int times, int milliseconds)
{
    for (long length = 0; times > 0 && !process.HasExited; System.Threading.Thread.Sleep(1))
    {
        var file = new System.IO.FileInfo(path);
        if (file.Exists && file.Length > length)
        {
            length = file.Length;
            times--;
        }
    }

    System.Threading.Thread.Sleep(milliseconds);
    process.Kill();
    process.WaitForExit();
}
'@

    $sync = @{ mode = 'sync'; key = 'id' }
}

Describe 'A table output on <_>' -ForEach sqlite, postgresql, mysql, odbc {
    BeforeEach {
        $db = New-TestDatabase $_
        Invoke-Statement $db 'create table t (id integer primary key, name varchar(30), age integer check (age >= 0))'
        $people = "id,name,age`n" + ((1..40).ForEach{ "$_,`"P $_`",30`n" } -join '')
        $null = Write-Table $db $people @{}
    }

    It 'ends A, B, A as A, with the counts that a dry run gave' -Tag WinePbkdf2 {
        $other = $people.Replace('"P 1",30', 'Ann,31').Replace('40,"P 40"', '41,Bo')
        $before = Get-Rows $db 'select * from t order by id'
        Get-Counts (Write-Table $db $other $sync -Switches @{ DryRun = $true }) | Should -Be '+1 ~1 -1 =38 !0'
        Get-Rows $db 'select * from t order by id' | Should -Be $before
        Get-Counts (Write-Table $db $other $sync) | Should -Be '+1 ~1 -1 =38 !0'
        Get-Counts (Write-Table $db $people $sync) | Should -Be '+1 ~1 -1 =38 !0'
        Get-Rows $db 'select * from t order by id' | Should -Be $before
    }

    It 'removes nobody for an input with only a header, or one that is cut short' -Tag OneHost, WinePbkdf2 {
        foreach ($mode in 'sync', 'replace') {
            $sql = @{ mode = $mode; key = 'id' }
            { Write-Table $db "id,name,age`n" $sql } | Should -Throw -ErrorId 'TooManyRemovals*'
            { Write-Table $db $people.Substring(0, $people.IndexOf('21,')) $sql } | Should -Throw -ErrorId 'TooManyRemovals*'
            { Write-Table $db $people.Substring(0, $people.IndexOf('P 38')) $sql } | Should -Throw -ErrorId 'InvalidCsv*'
            Get-Rows $db 'select count(*) from t' | Should -Be 40
        }
    }

    It 'keeps the rows of rejected and refused records, and names their lines' -Tag OneHost, WinePbkdf2 {
        $flawed = $people.Replace('"P 1",30', 'Ann,old').Replace('"P 2",30', 'Bo,-1').Replace("40,`"P 40`",30`n", '')
        $steps = @(@{ validate = @{ age = 'integer' } })
        $run = Write-Table $db $flawed $sync $steps
        $run.Status | Should -Be CompletedWithErrors
        Get-Counts $run | Should -Be '+0 ~0 -1 =37 !1'
        (Import-DataPipeFile $run.RejectPath).line | Should -Be 2, 3
        Get-Rows $db 'select * from t where id < 3 order by id' | Should -Be '1|P 1|30', '2|P 2|30'
        { Write-Table $db $flawed @{ mode = 'replace' } $steps } | Should -Throw -ErrorId 'ReplaceWithRejects*'
    }

    It 'keeps names as names and values as values' -Tag OneHost, WinePbkdf2 {
        $texts = 'a"b', "'; drop table t", '../x'
        foreach ($name in $texts) {
            $output = @{ sql = $db + @{ table = $name; mode = 'sync'; key = $name; create = $true } }
            $pipeline = @{ name = 'odd'; rejects = "$TestDrive/odd.jsonl"; outputs = @($output) }
            Get-Counts ($texts.ForEach{ @{ $name = $_ } } | Invoke-DataPipeline $pipeline -CheckpointPath "$TestDrive/odd") | Should -Be '+3 ~0 -0 =0 !0'
            $quote = $db.provider -eq 'mysql' ? '`' : '"'
            $quoted = $quote + $name.Replace($quote, $quote * 2) + $quote
            Get-Rows $db "select $quoted from $quoted" | Sort-Object | Should -BeExactly ($texts | Sort-Object)
        }
        Get-Rows $db 'select count(*) from t' | Should -Be 40
    }
}

Describe 'Databases' -Tag OneHost {
    It 'reads the numbers of a file with decimal commas as that file means them' {
        $db = New-TestDatabase postgresql
        Invoke-Statement $db 'create table t (id integer, price numeric)'
        Get-Counts (Write-Table $db "id;price`n1;12,5`n2;1.300,25`n3;1.300`n" @{}) | Should -Be '+2 ~0 -0 =0 !1'
        Get-Rows $db 'select price from t order by id' | Should -Be '12.5', '1300.25'
    }

    It 'foresees no missing parent that an earlier output brings' {
        $db = New-TestDatabase postgresql
        Invoke-Statement $db 'create table teams (team text primary key)', 'create table people (id integer, team text references teams)'
        $outputs = @{ sql = $db + @{ table = 'teams' }; steps = @(@{ select = 'team' }) }, @{ sql = $db + @{ table = 'people'; mode = 'replace' } }
        $run = @{ id = 1; team = 'a' } | Invoke-DataPipeline @{ name = 'two'; rejects = "$TestDrive/two.jsonl"; outputs = $outputs } -CheckpointPath "$TestDrive/two"
        $run.Outputs.Inserted | Should -Be 1, 1
    }

    It 'masks a secret key in the plan of a row that is deleted' {
        $db = New-TestDatabase sqlite
        Invoke-Statement $db 'create table tokens (token text primary key)', "insert into tokens values ('hush-old')"
        $pipeline = @{ name = 'keys'; outputs = @(@{ sql = $db + @{ table = 'tokens'; mode = 'sync'; key = 'token' } }) }
        $null = @{ token = 'hush-new' } | Invoke-DataPipeline $pipeline -DryRun -PlanPath "$TestDrive/keys.csv"
        (Import-Csv "$TestDrive/keys.csv").target | Should -Be 'token=*****', 'token=*****'
    }

    It 'keeps the password out of the plan, the checkpoint and the error of a failed apply, which is then resumed' {
        $db = New-TestDatabase postgresql
        Invoke-Statement $db 'create table t (id integer primary key)', 'insert into t values (1)', 'create table child (id integer references t)', 'insert into child values (1)'
        $password = ([uri] $db.connection).UserInfo.Split(':')[1]
        $folder = New-Item -ItemType Directory "$TestDrive/secret"
        Set-Content "$folder/.env" "PASSWORD=$password"
        Set-Content "$folder/in.csv" id, 2
        Set-Content "$folder/p.yaml" "outputs: [{ sql: { provider: postgresql, connection: '$($db.connection.Replace($password, '{env:PASSWORD}'))', table: t, mode: sync, key: id } }]"
        $arguments = @{ Pipeline = "$folder/p.yaml"; Path = "$folder/in.csv"; EnvFile = "$folder/.env"; WarningAction = 'Ignore'; ErrorAction = 'Stop' }

        $null = Invoke-DataPipeline @arguments -DryRun -PlanPath "$folder/plan.csv"
        (Import-Csv "$folder/plan.csv").ForEach{ "$($_.action) $($_.target)" } | Should -Be 'insert id=2', 'delete id=1'
        $failure = { Invoke-DataPipeline @arguments } | Should -Throw -ErrorId 'TableFailed*' -PassThru
        "$($failure.Exception)" | Should -Not -Match $password
        foreach ($bytes in 'plan.csv', 'p.yaml.checkpoint' | ForEach-Object { , [IO.File]::ReadAllBytes("$folder/$_") }) {
            [Text.Encoding]::Latin1.GetString($bytes).Replace("`0", '') | Should -Not -Match $password
        }

        Invoke-Statement $db 'delete from child'
        { Invoke-DataPipeline @arguments } | Should -Throw -ErrorId 'UnfinishedApply*'
        Get-Counts (Invoke-DataPipeline @arguments -Resume) | Should -Be '+1 ~0 -1 =0 !0'
    }

    It 'has each table whole or untouched after a kill at each of 20 seeded points, and inserts once on resume' -Tag Slow {
        $databases = 'postgresql', 'mysql', 'sqlite', 'odbc' | ForEach-Object { New-TestDatabase $_ }
        $databases.ForEach{ Invoke-Statement $_ 'create table t (round integer, id integer)' }
        $folder = New-Item -ItemType Directory "$TestDrive/kill"
        Set-Content "$folder/in.csv" (@('id') + (1..300))
        @{ parameters = @{ round = 0 }; steps = @(@{ set = @{ round = '$param:round' } }); outputs = @($databases.ForEach{ @{ sql = $_ + @{ table = 't' } } }) } |
            ConvertTo-Json -Depth 9 | Set-Content "$folder/p.json"
        $checkpoint = "$folder/p.json.checkpoint"

        # The checkpoint grows by the plan, and then by a note before and after each commit. A point is a number of such steps, and a pause.
        $random = [random]::new(19)
        $points = 20
        $resumed = foreach ($round in 1..$points) {
            $child = Start-Pwsh '-Command', "Import-Module '$Manifest'; Invoke-DataPipeline p.json in.csv -Parameter @{ round = $round }" $folder
            [DataPipeTests.Killer]::AfterGrowth($child, $checkpoint, $random.Next(4, 12), $random.Next(0, 2) * $random.Next(0, 30))
            $counts = $databases.ForEach{ Get-Rows $_ "select count(*) from t where round = $round" }
            $counts | Should -BeIn 0, 300

            if ((Test-Path $checkpoint) -or $counts -notcontains 300) {
                $run = Invoke-DataPipeline "$folder/p.json" "$folder/in.csv" -Parameter @{ round = $round } -Resume -WarningAction Ignore
                $run.Outputs.Inserted | Should -Be 300, 300, 300, 300
                "$counts"
            }
        }
        $resumed | Should -Not -BeNullOrEmpty
        $databases.ForEach{ Get-Rows $_ 'select count(*) as every, count(distinct round * 1000 + id) as different from t' } | Should -Be (@("$(300 * $points)|$(300 * $points)") * 4)
    }
}

Describe 'sqlserver' {
    It 'is ready from the provider that PowerShell ships' {
        $sql = @{ provider = 'sqlserver'; connection = 'Not A Key=1'; query = 'select 1' }
        { Invoke-DataPipeline @{ input = @{ sql = $sql } } -ErrorAction Stop } | Should -Throw '*not one that sqlserver accepts*'
    }
}

Describe 'PostgreSQL over TLS' -Tag OneHost -Skip:$IsWindows {
    BeforeAll {
        . "$Root/build/Postgres.ps1"
        $server = Start-TestPostgres -Private
        if (-not $server) {
            return
        }
        foreach ($name in 'server', 'other') {
            $key = [Security.Cryptography.ECDsa]::Create([Security.Cryptography.ECCurve+NamedCurves]::nistP256)
            $request = [Security.Cryptography.X509Certificates.CertificateRequest]::new("CN=$name", $key, 'SHA256')
            $certificate = $request.CreateSelfSigned([datetime]::Now.AddDays(-1), [datetime]::Now.AddDays(1))
            Set-Content "$TestDrive/$name.pem" $certificate.ExportCertificatePem()
            Set-Content "$TestDrive/$name.key" $key.ExportPkcs8PrivateKeyPem()
        }
        $data = Join-Path $server.Folder data
        Copy-Item "$TestDrive/server.pem" "$data/server.crt"
        Copy-Item "$TestDrive/server.key" "$data/server.key"
        chmod 600 "$data/server.key"
        if ($server.User) {
            chown $server.User "$data/server.key"
        }
        Add-Content "$data/postgresql.conf" 'ssl = on'
        Restart-TestPostgres $server
    }

    AfterAll {
        Stop-TestPostgres $server
    }

    It '<Verdict> <Query>' -ForEach @(
        @{ Verdict = 'accepts'; Query = 'sslmode=require' }
        @{ Verdict = 'accepts'; Query = 'sslmode=require&sslrootcert=server.pem' }
        @{ Verdict = 'refuses'; Query = 'sslmode=require&sslrootcert=other.pem' }
        @{ Verdict = 'refuses'; Query = 'sslmode=verify-full&sslrootcert=server.pem' }
        @{ Verdict = 'refuses'; Query = 'sslrootcert=system' }
    ) {
        if (-not $server) {
            Set-ItResult -Skipped -Because 'PostgreSQL is not installed'
        }
        Set-Content "$TestDrive/tls.yaml" "input: { sql: { provider: postgresql, connection: '$($server.Url)?$Query', query: select ssl from pg_stat_ssl where pid = pg_backend_pid() } }"
        if ($Verdict -eq 'accepts') {
            (Invoke-DataPipeline "$TestDrive/tls.yaml").ssl | Should -BeTrue
        }
        else {
            { Invoke-DataPipeline "$TestDrive/tls.yaml" -ErrorAction Stop } | Should -Throw '*cannot be opened*certificate*'
        }
    }
}
