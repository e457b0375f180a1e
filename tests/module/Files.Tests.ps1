# Other processes write, lock and get killed around DataPipe's files.
BeforeAll { . "$PSScriptRoot/Setup.ps1" }

Describe 'Files' -Tag OneHost {
    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    It 'keeps every row of two processes that append at once' {
        $appenders = foreach ($who in 'a', 'b') {
            Start-Pwsh '-Command', "Import-Module '$Manifest'; Set-Content $who ready
                while (-not ((Test-Path a) -and (Test-Path b))) { Start-Sleep -Milliseconds 5 }
                1..100 | ForEach-Object { @{ n = '$who' + `$_ } | Export-DataPipeFile log.jsonl -Append }"
        }
        $appenders.ForEach{ $_.StandardError.ReadToEnd() | Should -BeNullOrEmpty }
        (Import-DataPipeFile log.jsonl).n | Sort-Object -Unique | Should -HaveCount 200
        (Get-ChildItem -Force).Name | Should -Be a, b, log.jsonl
    }

    It 'removes the hidden file of a killed export with the next one' {
        $null = Invoke-ChildPwsh '-Command', "Import-Module '$Manifest'
            1..2000 | ForEach-Object { if (`$_ -eq 2000) { (Get-Process -Id `$PID).Kill() }; @{ n = `$_ } } | Export-DataPipeFile out.csv"
        (Get-ChildItem -Force).Name | Should -BeLike '.datapipe-*.tmp'
        @{ n = 1 } | Export-DataPipeFile out.csv
        (Get-ChildItem -Force).Name | Should -Be out.csv
    }

    It 'says that a URL is no path, without repeating it' {
        Assert-NoRequest {
            param($url)
            $failure = { Import-DataPipeFile "$url/a.csv?token=hunter2" -ErrorAction Stop } | Should -Throw '*this is a URL*' -ErrorId 'InvalidPath,*' -PassThru
            $failure.Exception.Message | Should -Not -Match hunter2
        }
    }

    It 'refuses a locked output before it takes any input' {
        Set-Content out.csv old
        $taken = [Collections.Generic.List[int]]::new()
        $held = [IO.File]::Open("$PWD/out.csv", 'Open', 'ReadWrite', 'None')
        try {
            { 1..3 | ForEach-Object { $taken.Add($_); @{ n = $_ } } | Export-DataPipeFile out.csv } | Should -Throw '*Another program has it open*' -ErrorId 'CannotWrite,*'
        }
        finally { $held.Dispose() }
        $taken | Should -BeNullOrEmpty
    }

    It 'does not destroy a row that is added while a file is piped into itself' {
        Set-Content own.csv n, 1
        $change = { @{ n = 2 } | Export-DataPipeFile own.csv -Append; $_ }
        { Import-DataPipeFile own.csv -WarningAction Ignore | ForEach-Object $change | Export-DataPipeFile own.csv } | Should -Throw -ErrorId 'InputChanged,*'
        Get-Content own.csv | Should -Be n, 1, 2
    }
}
