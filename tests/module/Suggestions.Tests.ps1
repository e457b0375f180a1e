# What DataPipe says to a name or habit that is nearly right.
BeforeAll { . "$PSScriptRoot/Setup.ps1" }

Describe 'Slips of the pen' {
    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    It 'suggests a rule of which one word was typed' {
        { 'A' | Invoke-DataPipeRule lower } | Should -Throw "*Did you mean 'lower_case'?*"
    }

    It 'suggests <Ours> for <Theirs>, as other tools call it' -ForEach @(
        @{ Theirs = 'min'; Ours = 'range' }, @{ Theirs = 'one_of'; Ours = 'choice' }, @{ Theirs = 'ToLower'; Ours = 'lower_case' }, @{ Theirs = 'title_case'; Ours = 'capitalize' }
    ) {
        { 'A' | Invoke-DataPipeRule $Theirs } | Should -Throw "*Did you mean '$Ours'?*"
        Get-DataPipeRule $Ours | Should -Not -BeNullOrEmpty
    }

    It 'says how to join text when YAML has taken the quotes off' {
        Set-Content join.yaml 'steps: [{ set: { name: "$first $last" } }]'
        { New-DataPipeline join.yaml } | Should -Throw '*("$first $last")*'
    }

    It 'warns when a list is given whole to rules for text' {
        Invoke-DataPipeRule trim -InputObject ' a', ' b' 3>&1 | Where-Object Message | Should -BeLike '*Pipe its items in*'
        Invoke-DataPipeRule @{ each = 'trim' } -InputObject ' a', ' b' 3>&1 | ForEach-Object { $_ } | Should -Be 'a', 'b'
    }

    It 'warns of a misspelt field in -Rule, but not of one that is merely absent' {
        $null = @{ email = 'a' } | Invoke-DataPipeRule @{ emial = 'trim'; phone = 'trim' } -WarningVariable warnings 3> $null
        $warnings | Should -Be "No record had the field 'emial'. Did you mean 'email'?"
        $null = @{ emails = 'a' }, @{ email = 'b' }, @{ emails = 'c' } | Invoke-DataPipeRule @{ email = 'trim' } -WarningVariable warnings
        $warnings | Should -BeNullOrEmpty
    }

    It 'warns of a misspelt variable, but not of one that is merely absent' {
        Set-Content names.env 'DB_HOST=a'
        Get-DotEnv names.env -Name DB_HSOT, WORKERS, DB_HOS? 3>&1 | Where-Object Message | Should -Be 'There is no variable DB_HSOT. Did you mean DB_HOST?'
    }

    It 'warns of a field in a URL that is written as in an expression' {
        $build = { New-DataPipeline -Step @{ http = @{ url = "http://localhost/$args" }; provides = 'a' } 3>&1 | Where-Object Message }
        & $build 'people/$email' | Should -BeLike '*A field is written {email} here*'
        & $build 'people?mail=$email' | Should -BeLike '*{email}*'
        & $build 'people/$count?$top=5' | Should -BeNullOrEmpty
    }

    It 'says how to give steps when they stand in the place of a path' {
        { New-DataPipeline @{ clean = @{ n = 'trim' } } } | Should -Throw '*-Step*'
    }

    It 'refuses a star where it would be taken for a name' {
        { New-DataPipeline -Step @{ select = '*' } } | Should -Throw '*only in clean and validate*'
    }
}
