BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $server = & "$Root/examples/tools/Start-DemoServer.ps1"

    function New-Vendor([hashtable] $Http = @{}, [hashtable] $Step = @{}) {
        $request = @{ url = "$($server.Url)/people/{email}"; auth = @{ bearer = 'demo-key' } }
        $Http.Keys | ForEach-Object { $request[$_] = $Http[$_] }
        @{ name = 'vendor'; http = $request; provides = @{ company = '$_.employer.name' }; cost = 0.02 } + $Step
    }

    function New-People([int] $Count) {
        (1..$Count).ForEach{ @{ email = "user$_@initech.example" } }
    }
}

AfterAll { $server.Stop() }

Describe 'Logging in' {
    It 'takes a PSCredential as a parameter, and keeps its password out of errors' {
        $server.Reset()
        $password = [Net.NetworkCredential]::new('', 'open sesame').SecurePassword
        $pipeline = New-DataPipeline -Name login -Step (New-Vendor @{ auth = @{ credential = '{param:login}' } })
        $failure = { New-People 1 | Invoke-DataPipeline $pipeline -Parameter @{ login = [pscredential]::new('Aladdin', $password) } } |
            Should -Throw '*answered 401*' -PassThru
        $server.GetRequests().Authorization | Should -BeExactly 'Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ=='
        "$failure" | Should -Not -Match 'sesame|QWxh'
    }
}

Describe 'Cost, by the count of the server' {
    BeforeAll {
        # 10,000 records in which 1,000 keys come round ten times, 600 of them in the free table.
        @('email') + (0..9999).ForEach{ "user$(($_ * 7) % 1000)@initech.example" } | Set-Content "$TestDrive/in.csv"
        @('mail,company') + (0..599).ForEach{ "user$_@initech.example,Known" } | Set-Content "$TestDrive/crm.csv"
        $crm = @{ name = 'crm'; lookup = @{ path = "$TestDrive/crm.csv"; match = @{ email = 'mail' } }; provides = 'company' }
        $files = @{ Path = "$TestDrive/in.csv"; WarningAction = 'Ignore' }
    }

    BeforeEach { $server.Reset() }

    It 'makes the 400 calls that -WhatIf foretold, and none the second time' -Tag WinePbkdf2 {
        $pipeline = New-DataPipeline -Name cached -Step (New-Vendor -Step @{ cache = '30d' }), $crm
        $job = $files + @{ Pipeline = $pipeline; Store = "$TestDrive/store.db" }

        $forecast = Invoke-DataPipeline @job -OutputPath "$TestDrive/first.jsonl" -WhatIf
        $forecast.MaxCalls, $forecast.MaxCost | Should -Be 400, 8
        $server.Calls | Should -Be 0
        "$TestDrive/store.db", "$TestDrive/first.jsonl" | Should -Not -Exist

        $run = Invoke-DataPipeline @job -OutputPath "$TestDrive/first.jsonl"
        $server.Calls | Should -Be 400
        $run.Written, $run.Cost | Should -Be 10000, 8
        ((Get-Content "$TestDrive/first.jsonl") -match '"Initech"').Count | Should -Be 4000
        (Get-Content "$TestDrive/first.jsonl") -replace '^\{"email":"|",.*' -join ' ' | Should -BeExactly ((Get-Content $files.Path)[1..10000] -join ' ')

        $server.Reset()
        (Invoke-DataPipeline @job -OutputPath "$TestDrive/second.jsonl" -WhatIf).MaxCalls | Should -Be 0
        (Invoke-DataPipeline @job -OutputPath "$TestDrive/second.jsonl").Cost | Should -Be 0
        $server.Calls | Should -Be 0
        (Get-FileHash "$TestDrive/second.jsonl").Hash | Should -Be (Get-FileHash "$TestDrive/first.jsonl").Hash
    }

    It 'makes 100 calls on a budget for 100, and rejects the same records at any -ThrottleLimit' -Tag WinePbkdf2 {
        $pipeline = New-DataPipeline -Name limited -Step (New-Vendor), $crm
        $rejects = foreach ($limit in 1, 2, 16) {
            $server.Reset()
            $run = Invoke-DataPipeline $pipeline @files -OutputPath "$TestDrive/$limit.jsonl" -Budget 2 -ThrottleLimit $limit
            $server.Calls, $run.Cost, $run.Written, $run.Rejected | Should -Be 100, 2, 7000, 3000
            (Get-FileHash "$TestDrive/$limit.jsonl.rejects.jsonl").Hash
        }
        $rejects | Select-Object -Unique | Should -HaveCount 1
        (Get-Content "$TestDrive/1.jsonl.rejects.jsonl" -First 1 | ConvertFrom-Json).errors.rule | Should -Be budget
    }

    It 'charges and caches a batch by the key' -Tag WinePbkdf2 {
        $batch = @{
            url = "$($server.Url)/people/batch"; body = @{ emails = '{email}' }; batch = @{ size = 50; items = 'people'; key = 'email' }
            auth = @{ oauth2 = @{ tokenUrl = "$($server.Url)/token"; clientId = 'demo'; clientSecret = 'demo-secret' } }
        }
        $pipeline = New-DataPipeline -Name batched -Step (New-Vendor $batch @{ cache = '1d' })
        $null = New-People 20 | Invoke-DataPipeline $pipeline -Store "$TestDrive/batch.db"
        $server.Reset()
        $run = New-People 120 | Invoke-DataPipeline $pipeline -Store "$TestDrive/batch.db" -OutputPath "$TestDrive/batch.jsonl"
        $run.Cost | Should -Be 2
        $server.GetRequests().Target | Should -Be '/token', '/people/batch', '/people/batch'
    }

    It 'shares, caches and limits the calls of a script too' {
        $asked = [Collections.Generic.List[string]]::new()
        $pipeline = New-DataPipeline -Name scripted -Step @{ script = { $asked.Add($_.email); @{ company = 'X' } }; provides = 'company'; cost = 1; cache = '1d' }
        $job = @{ Pipeline = $pipeline; Store = "$TestDrive/script.db"; OutputPath = "$TestDrive/script.jsonl"; WarningAction = 'Ignore' }
        ((New-People 5) * 2 | Invoke-DataPipeline @job -Budget 3).Rejected | Should -Be 4
        ((New-People 5) * 2 | Invoke-DataPipeline @job).Cost | Should -Be 2
        $asked | Should -Be (New-People 5).email
    }

    It 'lets several processes fill one cache at once' -Tag WinePbkdf2 {
        @{ name = 'shared'; steps = @(New-Vendor -Step @{ cache = '1d' }) } | ConvertTo-Json -Depth 9 | Set-Content "$TestDrive/shared.json"
        $children = foreach ($n in 1, 2) {
            Start-Pwsh '-Command', "Import-Module '$Manifest'; (Invoke-DataPipeline shared.json -Path in.csv -OutputPath p$n.jsonl -Store shared.db).Status" $TestDrive
        }
        $children | ForEach-Object { ($_.StandardOutput.ReadToEnd() + $_.StandardError.ReadToEnd()).Trim() } | Should -Be Completed, Completed
        (Clear-DataPipeCache -Store "$TestDrive/shared.db" -PassThru).Answers | Should -Be 1000
    }
}

Describe 'http' {
    BeforeEach { $server.Reset() }

    It 'waits as long as a 429 asks, and enriches the record once' {
        $server.Throttle(1, 2)
        $result = New-People 1 | Invoke-DataPipeline (New-DataPipeline -Name throttled -Step (New-Vendor)) -Detailed
        $requests = $server.GetRequests()
        $requests | Should -HaveCount 2
        $requests[1].Seconds - $requests[0].Seconds | Should -BeGreaterOrEqual 2
        $result.Record.company, $result.Cost | Should -Be 'Initech', 0.02
    }

    It 'sends one request when the key is refused, and shows the status but not the key' {
        Set-Content "$TestDrive/wrong.env" 'VENDOR_KEY=hush-hush'
        $pipeline = New-DataPipeline -Name refused -Step (New-Vendor @{ auth = @{ bearer = '{env:VENDOR_KEY}' }; url = "$($server.Url)/people/{email}?key={env:VENDOR_KEY}" })
        $told = & { try { New-People 50 | Invoke-DataPipeline $pipeline -EnvFile "$TestDrive/wrong.env" -Verbose -Debug -Confirm:$false } catch { $_; $_.Exception.ToString() } } *>&1 | Out-String -Width 500
        $server.Calls | Should -Be 1
        $told | Should -Match 'answered 401'
        $told | Should -Not -Match 'hush'
    }

    It 'keeps a value a value, or refuses it' {
        $values = 'a/b?c#d', "a`nb", "'; drop table t", '..'
        $results = $values.ForEach{ @{ email = $_ } } | Invoke-DataPipeline (New-DataPipeline -Name awkward -Step (New-Vendor @{ concurrency = 1 })) -Detailed -WarningAction Ignore
        $server.GetRequests().Target | Should -BeExactly '/people/a%2Fb%3Fc%23d', '/people/a%0Ab', '/people/%27%3B%20drop%20table%20t'
        $results[3].Errors.Message | Should -Match 'cannot be sent'
    }

    It 'falls through a failed cheap source, and keeps its error' {
        $cheap = @{ name = 'cheap'; http = @{ url = "$($server.Url)/people/batch"; body = @{ wrong = '{email}' }; auth = @{ bearer = 'demo-key' } }; provides = 'company'; cost = 0.01 }
        $result = New-People 1 | Invoke-DataPipeline (New-DataPipeline -Name fallback -Step (New-Vendor), $cheap) -Detailed -WarningAction Ignore
        $result.Record.company, $result.Cost | Should -Be 'Initech', 0.03
        $result.Errors.Message | Should -Match 'answered 400.*no_emails'
    }

    It 'looks up in all pages of a directory' {
        $lookup = @{ url = "$($server.Url)/directory"; records = 'value'; next = '@odata.nextLink'; auth = @{ bearer = 'demo-key' }; match = @{ email = 'mail' } }
        $records = New-People 26 | Invoke-DataPipeline (New-DataPipeline -Name staff -Step @{ lookup = $lookup; provides = 'department' })
        $records[0, 23, 25].ForEach{ "$($_.department)" } | Should -Be 'Support', 'Sales', ''
        $server.Calls | Should -Be 3
    }
}

Describe 'sql' {
    It 'sends values to <provider> as parameters' -Tag WinePbkdf2 -ForEach @{ provider = 'sqlite' }, @{ provider = 'postgresql' } {
        if ($provider -eq 'postgresql' -and -not $env:DATAPIPE_TEST_POSTGRES) {
            Set-ItResult -Skipped -Because 'there is no PostgreSQL: DATAPIPE_TEST_POSTGRES is not set'
        }
        $connection = $provider -eq 'sqlite' ? (New-Item "$TestDrive/empty.db").FullName : '{env:DATAPIPE_TEST_POSTGRES}'
        $pipeline = New-DataPipeline -Name echo -Step @{ sql = @{ provider = $provider; connection = $connection; query = 'select cast(@text as text) as echo' }; provides = 'echo' }
        $values = 'a/b?c#d', '..', "a`nb", "'; drop table t"
        ($values.ForEach{ @{ text = $_ } } | Invoke-DataPipeline $pipeline).echo | Should -BeExactly $values
    }

    It 'knows a provider once it is registered' {
        $step = @{ sql = @{ provider = 'house'; connection = 'DSN=x'; query = 'select a from t where b = @b' }; provides = 'a' }
        { New-DataPipeline -Name odbc -Step $step } | Should -Throw '*Register-DataPipeSqlProvider*'
        Register-DataPipeSqlProvider house ([Data.Odbc.OdbcFactory]::Instance)
        (New-DataPipeline -Name odbc -Step $step).Name | Should -Be odbc
        { Register-DataPipeSqlProvider sqlite ([Data.Odbc.OdbcFactory]::Instance) } | Should -Throw -ErrorId 'InvalidProvider,*'
    }
}

Describe 'Clear-DataPipeCache' {
    It 'removes only what is asked for, which is then bought again' -Tag WinePbkdf2 {
        $store = @{ Store = "$TestDrive/clear.db" }
        $pipeline = New-DataPipeline -Name cached -Step (New-Vendor -Step @{ cache = '1d' })
        $null = New-People 3 | Invoke-DataPipeline $pipeline @store

        Clear-DataPipeCache other @store -PassThru | Should -BeNullOrEmpty
        Clear-DataPipeCache 'vendor[' @store -PassThru | Should -BeNullOrEmpty
        Clear-DataPipeCache -Expired @store -PassThru | Should -BeNullOrEmpty
        Clear-DataPipeCache -OlderThan (New-TimeSpan -Hours 1) @store -PassThru | Should -BeNullOrEmpty
        Clear-DataPipeCache @store -WhatIf
        { Clear-DataPipeCache -OlderThan 30 @store } | Should -Throw '*with its unit*'
        $cleared = Clear-DataPipeCache ven* -OlderThan '0s' @store -PassThru
        $cleared.Step, $cleared.Answers | Should -Be 'vendor', 3

        $server.Reset()
        $null = New-People 3 | Invoke-DataPipeline $pipeline @store
        $server.Calls | Should -Be 3
    }

    It 'makes no store where there is none' {
        Clear-DataPipeCache -Store "$TestDrive/none.db" 3>&1 | Should -Match 'no store'
        "$TestDrive/none.db" | Should -Not -Exist
    }
}

Describe 'The leads example' {
    It 'prints what its README shows' -Tag WinePbkdf2 {
        Copy-Item "$Root/examples/leads", "$Root/examples/tools" $TestDrive -Recurse
        $printed = & "$TestDrive/leads/run.ps1" -OutputFolder "$TestDrive/leads-out" -WarningAction Ignore
        $printed | Should -Be ((Get-Content "$TestDrive/leads/README.md") -match '^(Forecast|First run|Second run):')
        $records = Get-Content "$TestDrive/leads-out/clean.jsonl" | ConvertFrom-Json
        $records.ForEach{ "$($_.company)" } | Should -Be 'Initech', 'Globex', 'Globex', 'Umbrella Ltd', 'Hooli', ''
        $records.total | Should -Be 10, 199, 59.7, 49980, 99, 36.25
    }

    It 'passes its own test' {
        Test-DataPipeline "$Root/examples/leads/leads.yaml" -Parameter @{ api = $server.Url } | Should -BeTrue
    }
}
