BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/DatabaseSetup.ps1"
    Push-Location $TestDrive
    $Pipeline = New-DataPipeline -Name signups -Step @{ validate = @{ email = 'email' } }
    'email,password', 'ada@example.org,planted-one', 'ada,planted-two' | Set-Content signups.csv

    # An empty place for a store: a file, or a schema on the test server.
    function New-Store([string] $Kind = 'SQLite') {
        $Kind -eq 'SQLite' ? "$(New-Guid).db" : (New-TestDatabase postgresql).connection
    }

    function Invoke-Signups {
        Invoke-DataPipeline $Pipeline -Path signups.csv -OutputPath signups.jsonl -WarningAction Ignore @args
    }
}

AfterAll { Pop-Location }

Describe 'The history in <_>' -ForEach 'SQLite', 'PostgreSQL' {
    BeforeEach { $store = New-Store $_ }

    It 'gives back the run, its report and its masked records' {
        $run = Invoke-Signups -HistoryDetail Records -Store $store
        $kept = Get-DataPipeRun $run.Id.Split('-')[-1] -Store $store

        $kept.Status, $kept.Read, $kept.Rejected, $kept.PlanHash | Should -Be 'CompletedWithErrors', 2, 1, $run.PlanHash
        $kept.Errors[0].Samples[0].Line | Should -Be 3
        $records = $kept | Get-DataPipeRun -Records
        $records.Status | Should -Be 'Written', 'Rejected'
        $records.Input.password | Should -Be '*****', '*****'
        $records[0].Result.email | Should -Be 'ada@example.org'
        ($run | Get-DataPipeRun -RecordStatus Rejected).Errors.rule | Should -Be 'email'
        $records | Out-String | Should -Match 'signups.csv:3 +Rejected'

        $run | Export-DataPipeReport live.html
        Export-DataPipeReport kept.html -Id $run.Id -Store $store
        Get-Content kept.html -Raw | Should -BeExactly (Get-Content live.html -Raw)
    }

    It 'takes several processes at once, and shows a killed one as abandoned' {
        $processes = foreach ($name in 'killed', 'spared') {
            Start-Pwsh '-Command', @"
                Import-Module '$Manifest'
                `$wait = @{ script = { while (-not (Test-Path '$name.go')) { Start-Sleep -Milliseconds 50 } } }
                @{ n = 1 } | Invoke-DataPipeline (New-DataPipeline -Name $name -Step `$wait) -OutputPath $name.jsonl -History -Store '$store'
"@
        }
        try {
            Wait-Until { @(Get-DataPipeRun -Store $store -Status Running -WarningAction Ignore).Count -eq 2 }
            { Get-DataPipeRun -Store $store -Name killed | Remove-DataPipeRun -ErrorAction Stop } | Should -Throw -ErrorId 'RunIsActive,*'
            Remove-DataPipeRun -Store $store -OlderThan 0s
            $processes[0].Kill()
            New-Item spared.go
            $processes.WaitForExit()

            (Get-DataPipeRun -Store $store | Sort-Object Name).Status | Should -Be 'Abandoned', 'Completed'
        }
        finally {
            $processes.Kill()
            Remove-Item spared.go -ErrorAction Ignore
        }
    }
}

Describe 'Get-DataPipeRun and Remove-DataPipeRun' {
    BeforeEach {
        $store = New-Store
        $first = Invoke-Signups -History -Store $store
        $second = @{ n = 1 } | Invoke-DataPipeline (New-DataPipeline -Name 'orders [eu' -Step @{ set = @{ a = 1 } }) -OutputPath orders.jsonl -History -Store $store
    }

    It 'filters by name, status and time' {
        (Get-DataPipeRun -Store $store).Id | Should -Be $second.Id, $first.Id
        (Get-DataPipeRun -Store $store -Last 1).Id | Should -Be $second.Id
        (Get-DataPipeRun -Store $store -Name SIGN* -Last 1).Id | Should -Be $first.Id
        (Get-DataPipeRun -Store $store -Name 'orders [eu').Id | Should -Be $second.Id
        (Get-DataPipeRun -Store $store -Status Completed, Failed).Id | Should -Be $second.Id
        (Get-DataPipeRun -Store $store -Since 1d -Until $second.StartedAt).Id | Should -Be $first.Id
        Get-DataPipeRun -Store $store -Since (Get-Date).AddHours(1) | Should -BeNullOrEmpty
        Get-DataPipeRun -Store $store -Until '2001-02-03 04:05' | Should -BeNullOrEmpty
        Get-DataPipeRun -Store $store | Out-String -Width 120 | Should -Match "$($first.Id) +signups +CompletedWithErrors .* 2 +1 +0"
    }

    It 'goes on after an unknown id, and says when records were not kept' {
        (Get-DataPipeRun nope, $first.Id -Store $store -ErrorVariable errors -ErrorAction SilentlyContinue).Id | Should -Be $first.Id
        $errors.FullyQualifiedErrorId | Should -BeLike 'RunNotFound,*'
        $first | Get-DataPipeRun -Records 3>&1 | Should -BeLike '*-HistoryDetail Records*'
    }

    It 'reads 30d as days, and refuses an age without a unit' {
        Remove-DataPipeRun -Store $store -OlderThan 30d
        Remove-DataPipeRun -Store $store -OlderThan (New-TimeSpan -Days 30)
        { Remove-DataPipeRun -Store $store -OlderThan 30 } | Should -Throw -ErrorId 'InvalidTime,*'
        Get-DataPipeRun -Store $store | Should -HaveCount 2
    }

    It 'removes by age, by id and from the pipeline' {
        Remove-DataPipeRun -Store $store -OlderThan 0s -Name signups
        (Get-DataPipeRun -Store $store).Id | Should -Be $second.Id
        Remove-DataPipeRun $second.Id -Store $store -WhatIf
        Get-DataPipeRun -Store $store | Should -HaveCount 1
        Get-DataPipeRun -Store $store | Remove-DataPipeRun -ErrorAction Stop
        Get-DataPipeRun -Store $store | Should -BeNullOrEmpty
    }

    It 'takes a relative folder with ; and = in its name for a path' {
        $null = New-Item -ItemType Directory 'year=2031;q1'
        $run = Invoke-Signups -History -Store 'year=2031;q1/runs.db'
        (Get-DataPipeRun -Store 'year=2031;q1/runs.db').Id | Should -Be $run.Id
    }

    It 'completes ids' {
        $line = "Get-DataPipeRun -Store $store -Id "
        (TabExpansion2 $line $line.Length).CompletionMatches.ListItemText | Should -Be $second.Id, $first.Id
    }
}

Describe 'A store that cannot be used' {
    It 'is not created by looking' {
        Get-DataPipeRun -Store absent.db 3>&1 | Should -BeLike 'There is no history in *absent.db.'
        'absent.db' | Should -Not -Exist
    }

    It 'is left untouched, and costs the run one warning and no output: <File>' -ForEach @(
        @{ File = 'newer.db'; ErrorId = 'NewerStore' }
        @{ File = 'not-a-store.txt'; ErrorId = 'StoreFailed' }
    ) {
        Copy-Item ($ErrorId -eq 'NewerStore' ? "$Root/tests/fixtures/store/$File" : $Manifest) $File
        $before = (Get-FileHash $File).Hash

        $run = @{ email = 'ada@example.org' } | Invoke-DataPipeline $Pipeline -OutputPath "$File.jsonl" -History -Store $File -WarningVariable warnings -WarningAction SilentlyContinue

        $run.Status | Should -Be Completed
        Get-Content "$File.jsonl" | Should -Be '{"email":"ada@example.org"}'
        $warnings | Should -HaveCount 1
        { Get-DataPipeRun -Store $File } | Should -Throw -ErrorId "$ErrorId,*"
        (Get-FileHash $File).Hash | Should -Be $before
    }
}

Describe 'Export-DataPipeReport' {
    BeforeAll { $runs = (Invoke-Signups), (Invoke-Signups) }

    It 'writes several runs only to a folder' {
        { $runs | Export-DataPipeReport both.html } | Should -Throw -ErrorId 'SeveralRuns,*'
        'both.html' | Should -Not -Exist
        ($runs | Export-DataPipeReport (New-Item reports -ItemType Directory) -PassThru).BaseName | Should -Be $runs.Id
    }

    It 'spares the files of the run, and others under -NoClobber and -WhatIf' {
        Set-Content old.html old
        { $runs[0] | Export-DataPipeReport signups.csv } | Should -Throw '*own data files*'
        { $runs[0] | Export-DataPipeReport old.html -NoClobber } | Should -Throw -ErrorId 'FileExists,*'
        $runs[0] | Export-DataPipeReport old.html -WhatIf
        Get-Content old.html | Should -Be old
    }
}

Describe '-Notify' {
    It 'tells a script block, a script and a log, whichever of them fails' {
        Set-Content tell.ps1 'param($Run) Set-Content told.txt $Run.Id'
        $seen = [Collections.Generic.List[object]]::new()

        $run = Invoke-Signups -Notify { throw 'boom' }, { $seen.Add($_); 'noise' }, ./tell.ps1, told.log

        $run.Status | Should -Be CompletedWithErrors
        $seen.Id, (Get-Content told.txt), (Get-Content told.log | ConvertFrom-Json).run.id | Should -Be $run.Id, $run.Id, $run.Id
    }

    It 'tells of a run that is stopped' {
        $shell = [powershell]::Create().AddScript({
                param($Manifest, $Folder)
                Import-Module $Manifest
                Set-Location $Folder
                $slow = New-DataPipeline -Name slow -Step @{ script = { Set-Content started.txt 1; Start-Sleep 60 } }
                @{ n = 1 } | Invoke-DataPipeline $slow -OutputPath slow.jsonl -History -Store stopped.db -Notify stopped.log, { Set-Content stopped.txt $_.Status }
            }).AddArgument($Manifest).AddArgument($PWD.ProviderPath)
        $null = $shell.BeginInvoke()
        Wait-Until { Test-Path started.txt }
        $shell.Stop()
        $shell.Dispose()

        (Get-Content stopped.log | ConvertFrom-Json).run.status | Should -Be Stopped
        Get-Content stopped.txt | Should -Be Stopped
        (Get-DataPipeRun -Store stopped.db).Status | Should -Be Stopped
    }
}

Describe 'A planted secret' {
    It 'is in no table, report, notification or stream of a run that ends as <Status>' -ForEach @(
        @{ OnError = 'reject'; Status = 'CompletedWithErrors' }
        @{ OnError = 'stop'; Status = 'Failed' }
    ) {
        $folder = New-Item $OnError -ItemType Directory
        Set-Content secrets.env 'VENDOR_KEY=planted-variable'
        'email,password,iban', 'ada@example.org,planted-named,planted-marked', 'bob@example.org,planted-named2,planted-marked2' | Set-Content people.csv
        Set-Content quote.ps1 'if ($_.email -like "bob*") { throw "Refused $($_.password), $($_.iban) and $($_.copy)." }'
        Set-Content people.yaml @"
name: people
history: true
notify: $OnError/runs.log
fields: { iban: { secret: true } }
steps:
  - set: { copy: `$env:VENDOR_KEY }
  - { script: quote.ps1, onError: $OnError }
"@
        $streams = & {
            try {
                Invoke-DataPipeline people.yaml -Path people.csv -OutputPath people.jsonl -EnvFile secrets.env -AllowScript -HistoryDetail Records -Store $folder/runs.db -Verbose
            }
            catch {
                $_.Exception.ToString()
            }
        } *>&1 | Out-String
        $run = Get-DataPipeRun -Store $folder/runs.db
        $run | Export-DataPipeReport $folder/report.html

        $run.Status | Should -Be $Status
        Get-Content $folder/report.html -Raw | Should -Match 'Refused \*{5}, \*{5} and \*{5}'
        (Get-ChildItem $folder).Name | Should -Be 'report.html', 'runs.db', 'runs.log'
        Get-ChildItem $folder | Select-String planted -List | ForEach-Object Filename | Should -BeNullOrEmpty
        $streams | Should -Not -Match planted
    }
}

Describe 'The path of a store' {
    It 'may look like a connection string: <_>' -ForEach 'year=2030;part=1/runs.db', 'a;b.db' {
        $null = New-Item -ItemType Directory 'year=2030;part=1' -Force
        $path = $_.Contains('/') ? "$PWD/$_" : $_
        $null = Invoke-Signups -History -Store $path
        (Get-DataPipeRun -Store $path).Written | Should -Be 1
    }

    It 'may not be a connection string' {
        Assert-NoRequest {
            param([uri] $url)
            { Get-DataPipeRun -Store "Host=$($url.Host);Port=$($url.Port);Password=a/b" } | Should -Throw '*path of a SQLite file*'
        }
    }
}
