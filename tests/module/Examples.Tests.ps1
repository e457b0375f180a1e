BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    Copy-Item "$Root/examples/leavers", "$Root/examples/enrich", "$Root/examples/golden", "$Root/examples/tools" $TestDrive -Recurse
}

Describe 'The examples' {
    It 'pass the tests in <_>.yaml' -ForEach 'leavers', 'enrich' {
        $pipeline = "$TestDrive/$_/$_.yaml"
        Assert-NoRequest { Test-DataPipeline $pipeline -Parameter @{ api = $args[0] } -Detailed | Should -BeNullOrEmpty }
    }

    It 'are all in the index' {
        $index = Get-Content "$Root/examples/README.md" -Raw
        (Get-ChildItem "$Root/examples" -Directory).Name.Where{ -not $index.Contains("]($_/README.md)") } | Should -BeNullOrEmpty
    }
}

Describe 'The leavers example' {
    It 'has its input as Excel saved it' {
        $text = [Text.Encoding]::Latin1.GetString([IO.File]::ReadAllBytes("$TestDrive/leavers/Personalliste.csv"))
        $text.Contains("M`u{FC}ller") | Should -BeTrue
        $text.Contains("312,40 `u{80}`r`n") | Should -BeTrue
    }

    It 'writes the workbook of leavers' {
        & "$TestDrive/leavers/run.ps1" -OutputFolder "$TestDrive/june" -WarningAction Ignore | Should -Be @(
            '9 people: 5 have left, 3 have not, 1 rejected'
            "Line 10: '31.04.2024' is not a date in the format dd.MM.yyyy."
        )
        $rows = Import-DataPipeFile "$TestDrive/june/leavers.xlsx" -Sheet Leavers
        $rows.ForEach{ "$($_.id)|$($_.name)|$($_.department)|$($_.left.ToString('yyyy-MM-dd'))|$($_.account)|$($_.action)" } | Should -BeExactly @(
            '00101|Müller, Jürgen|Support|2024-03-31|jmueller|Close both accounts'
            '00103|Öztürk, Elif|Sales|2024-05-03|eoeztuerk|Remove the cloud account'
            '00104|Schäfer, Björn|Support|2024-06-30|bschaefer|Close both accounts'
            '00105|Groß, Käthe||2023-12-31|kgross|None'
            '00108|Böhm, Jörg||2024-02-29||None'
        )
        $rows.leave_payout | Should -Be 781, 0, 11960, 264.8d, 0
        $rows[3].leave_payout | Should -BeOfType decimal
    }

    It 'counts somebody who has given notice once the day has come' {
        $null = & "$TestDrive/leavers/run.ps1" -AsOf 2024-09-30 -OutputFolder "$TestDrive/september" -WarningAction Ignore
        (Import-DataPipeFile "$TestDrive/september/leavers.xlsx").id | Should -Contain '00106'
    }
}

Describe 'The enrich example' {
    It 'stops at the budget, and then buys only what is missing' -Tag WinePbkdf2 {
        & "$TestDrive/enrich/run.ps1" -OutputFolder "$TestDrive/out" -WarningAction Ignore | Should -Be @(
            'To buy: 6 addresses'
            'First run: 8 written, 2 merged, 2 rejected, cost 0.25'
            'Resumed: 9 written, 2 merged, 1 rejected, cost 0.30'
        )
        Get-Content "$TestDrive/out/enriched.csv" | Should -BeExactly @(
            'email,name,company,phone,source,owner'
            'ann@initech.example,Ann Ames,Initech LLC,+1 202 555 0102,webinar,north'
            'bo@globex.example,Bo Berg,Globex Corporation,+1 202 555 0101,fair,south'
            'cy@hooli.example,Cy Cole,Hooli,+1 202 555 0103,website,'
            'info@umbrella.example,,Umbrella Ltd,,website,'
            'di@soylent.example,Di Dorn,Soylent,,webinar,north'
            'flo@example.org,Flo Fry,Fry & Sons,,website,'
            'gus@vandelay.example,Gus Gale,Vandelay,,webinar,'
            'hal@wonka.example,Hal Hart,Wonka,,fair,'
            'ida@globex.example,Ida Ince,Globex Corporation,,website,south'
        )
        $report = Get-Content "$TestDrive/out/report.html" -Raw
        $report | Should -BeLike '*would have cost 0.45. It spent 0.30*leads.csv:8*'
        $report | Should -Not -BeLike '*demo-key*'
    }
}

Describe 'The golden example' {
    It 'makes one list of three, and obeys the review' {
        & "$TestDrive/golden/run.ps1" -OutputFolder "$TestDrive/lists" | Should -Be @(
            'First run: 18 records make 9 customers'
            'In doubt: crm:7 and billing:K-1006'
            'In doubt: billing:K-1005 and shop:omar'
            'After the review: 18 records make 10 customers'
        )
        (Import-DataPipeFile "$TestDrive/lists/golden.csv").ForEach{ "$($_.name)|$($_.street)|$($_.revenue)|$($_.email_from)|$($_.records)" } | Should -BeExactly @(
            'Anna Schneider|Lindenstraße 12|1300.00|crm|crm:1 crm:5 billing:K-1001 shop:anna_s'
            'Jonas van der Berg|Hafenweg 3|310.00|crm|crm:2 billing:K-1002'
            "Miriam O'Neil|Torstraße 140|89.90|billing|crm:3 billing:K-1003"
            'Peter Kowalski|Leopoldstraße 5|560.00|crm|crm:4 billing:K-1004'
            'Sofia Marchetti|Domplatz 1|18.9|crm|crm:6 shop:sofi'
            'Lukas Weber|Am Markt 7||crm|crm:7'
            'Elif Öztürk|Königstraße 41||crm|crm:8'
            'Omar Haddad|Zeil 106|2135.00|shop|billing:K-1005 shop:omar'
            'Lukas Weber|Ringstraße 22|45.00||billing:K-1006'
            'Tom McDonald||240|shop|shop:tom'
        )
    }
}

Describe 'The IIS log example' {
    It 'counts the errors of each hour, and rejects the line that was cut short' {
        Copy-Item "$Root/examples/iis-log" $TestDrive -Recurse
        Test-DataPipeline "$TestDrive/iis-log/iis-log.yaml" -Detailed | Should -BeNullOrEmpty
        (Invoke-DataPipeline "$TestDrive/iis-log/iis-log.yaml" -WarningAction Ignore).Rejected | Should -Be 1
        Get-Content "$TestDrive/iis-log/errors-per-hour.csv" | Should -BeExactly @(
            'hour,requests,errors,slowest_ms'
            '2024-06-03 08:00,6,0,168'
            '2024-06-03 09:00,12,5,28954'
            '2024-06-03 10:00,8,1,19145'
            '2024-06-03 11:00,5,0,234'
        )
    }
}

Describe 'The licences example' {
    It 'passes its test, and writes three sheets' {
        Copy-Item "$Root/examples/licences" $TestDrive -Recurse
        Test-DataPipeline "$TestDrive/licences/licences.yaml" -Detailed | Should -BeNullOrEmpty
        $run = Invoke-DataPipeline "$TestDrive/licences/licences.yaml" -WarningAction Ignore

        $run.Read, $run.Written, $run.Rejected, $run.Merged | Should -Be 20, 19, 1, 0
        $run.Outputs.Written | Should -Be 19, 4, 10
        $departments = Import-DataPipeFile "$TestDrive/licences/licences.xlsx" -Sheet Departments
        $departments.department | Should -BeExactly 'Engineering', 'Sales', 'Finance', 'Support'
        $departments.cost | Should -Be 2893.2d, 2869.2d, 1183.2d, 396
        (Import-DataPipeFile "$TestDrive/licences/licences.xlsx" -Sheet 'Top ten')[0].user | Should -Be 'u202@example.org'
    }
}

Describe 'The deployment example' -Tag OneHost {
    It 'prints what its README shows, and changes only the values' {
        $differences = & "$Root/examples/config/deploy.ps1" -OutputFolder "$TestDrive/values"
        Get-Content "$Root/examples/config/README.md" -Raw | Should -MatchExactly ([regex]::Escape("text`n$($differences -join "`n")`n``````"))
        $expected = (Get-Content "$Root/examples/config/values.yaml" -Raw).Replace('"1.9"', '"1.10"').Replace('localhost', 'db.staging.example.org').Replace('example-only', 'example-for-staging')
        Get-Content "$TestDrive/values/staging.yaml" -Raw | Should -BeExactly $expected
    }
}
