#!/usr/bin/env pwsh
#Requires -Version 7.4
# The .env cmdlets for CI jobs and other shells. Run it with 'help' for its commands.
# Exit codes: 0 success, 1 a failed check or an expected error, 2 wrong usage.

$ErrorActionPreference = 'Stop'

# An option that ends in '=' takes a value. Every command also takes --dir.
$Commands = [ordered] @{
    'debug'            = @{ Run = 'Show-Variable'; Options = 'env=', 'key=', 'show-secrets'; Summary = 'List the variables of the cascade.' }
    'validate'         = @{ Run = 'Test-Variable'; Options = 'schema=', 'example=', 'env=', 'key=', 'include-process'; Summary = 'Check the cascade against .env.schema.' }
    'encrypt'          = @{ Run = 'Protect-File'; Files = , 'file'; Options = 'key=', 'output=', 'name=', 'exclude=', 'new-key='; Summary = 'Encrypt the values of a file.' }
    'decrypt'          = @{ Run = 'Unprotect-File'; Files = , 'file'; Options = 'key=', 'output=', 'name=', 'exclude='; Summary = 'Decrypt the values of a file.' }
    'cache:dump'       = @{ Run = 'Export-Cache'; Options = 'output=', 'env=', 'key='; Summary = 'Write the cascade to .env.cache.json.' }
    'cache:clear'      = @{ Run = 'Clear-Cache'; Options = , 'file='; Summary = 'Delete the cache.' }
    'diff'             = @{ Run = 'Compare-File'; Files = 'file1', 'file2'; Options = 'key=', 'keys-only', 'show-secrets', 'exit-code'; Summary = 'Compare two files by meaning.' }
    'example:generate' = @{ Run = 'Export-Example'; Options = 'output=', 'force'; Summary = 'Write .env.example from .env.' }
    'keygen'           = @{ Run = 'Show-Key'; Options = @(); Summary = 'Print a new key. No file is written.' }
    'help'             = @{ Run = 'Show-Help'; Options = @(); Summary = 'Print this list.' }
}

function Write-Problem([string] $Text) {
    [Console]::Error.WriteLine($Text)
}

# No usage message repeats an argument's value, which may be a key.
function Exit-Usage([string] $Reason) {
    Write-Problem "✗ $Reason`nRun 'datapipe-dotenv.ps1 help' for the commands and their options."
    exit 2
}

# pwsh -File cuts an argument such as --dir=C:\app in two at its colon, so the process's own command line is read.
function Get-Argument([object[]] $Parsed, [bool] $StartedByFile) {
    $line = [Environment]::GetCommandLineArgs()
    for ($at = 1; $StartedByFile -and $at -lt $line.Count; $at++) {
        if ([IO.Path]::GetFileName($line[$at]) -eq [IO.Path]::GetFileName($PSCommandPath)) {
            return $line | Select-Object -Skip ($at + 1)
        }
    }
    $Parsed | ForEach-Object { $_ -join ',' }
}

function Read-Argument([string] $Name, [string[]] $Arguments) {
    $command = $Commands[$Name]
    $known = $command.Options + 'dir='
    $options = @{}
    $files = @()
    foreach ($argument in $Arguments) {
        if (-not $argument.StartsWith('--', 'Ordinal')) {
            $files += $argument
            continue
        }
        $option, $value = $argument.Substring(2).Split('=', 2)
        if ("$option=" -cin $known) {
            $options[$option] = $value ? $value : (Exit-Usage "--$option needs a value, as in --$option=<value>.")
        }
        elseif ($option -cin $known) {
            $options[$option] = $null -eq $value ? $true : (Exit-Usage "--$option takes no value.")
        }
        else {
            Exit-Usage "$Name has no option $(Hide-Unlikely "--$option")."
        }
    }
    if ($files.Count -ne $command.Files.Count) {
        Exit-Usage "$Name takes $($command.Files.Count) file name(s), but got $($files.Count)."
    }
    $options, $files
}

function Hide-Unlikely([string] $Word) {
    $Word -match '^[a-z:-]{1,30}$' ? "'$Word'" : 'of that name'
}

# Files are named from --dir.
function Resolve-Name([string] $Name) {
    [IO.Path]::GetFullPath($Name, $Folder)
}

# The options that were given, under the names of the cmdlets' parameters.
function Get-Parameter {
    $names = @{
        'key' = 'Key'; 'new-key' = 'NewKey'; 'env' = 'Environment'; 'name' = 'Name'; 'exclude' = 'Exclude'; 'force' = 'Force'
        'show-secrets' = 'ShowSecrets'; 'keys-only' = 'KeysOnly'; 'include-process' = 'IncludeProcess'
        'output' = 'OutputPath'; 'schema' = 'Schema'; 'example' = 'Example'
    }
    $parameters = @{}
    foreach ($option in $Options.Keys | Where-Object { $names.Contains($_) }) {
        $parameters[$names[$option]] = switch ($option) {
            { $_ -in 'output', 'schema', 'example' } { Resolve-Name $Options[$_] }
            { $_ -in 'name', 'exclude' } { $Options[$_].Split(',') }
            default { $Options[$_] }
        }
    }
    $parameters
}

function Show-Variable {
    $rows = @(, ('Variable', 'Source', 'Type', 'Overridden', 'Value'))
    $rows += @(Get-DotEnv -Directory $Folder @Given | ForEach-Object { , ($_.Name, $_.Source, "$($_.Type)", ($_.Overridden ? 'yes' : 'no'), $_.DisplayValue) })
    $widths = 16, 16
    foreach ($row in $rows) {
        $widths = [Math]::Max($widths[0], $row[0].Length + 2), [Math]::Max($widths[1], $row[1].Length + 2)
    }
    $layout = "{0,-$($widths[0])}{1,-$($widths[1])}{2,-10}{3,-12}{4}"
    $layout -f $rows[0]
    '─' * ($widths[0] + $widths[1] + 26)
    $rows | Select-Object -Skip 1 | ForEach-Object { $layout -f @($_) }
}

function Test-Variable {
    if (-not $Given.Schema -and -not $Given.Example) {
        $Given.Schema = Resolve-Name '.env.schema'
    }
    $errors, $warnings = @(Test-DotEnv -Directory $Folder -Detailed @Given).Where({ $_.Severity -eq 'Error' }, 'Split')
    $warnings | ForEach-Object { Write-Problem "! $_" }
    if (-not $errors) {
        return '✓ Environment is valid.'
    }
    Write-Problem '✗ Environment validation failed:'
    foreach ($finding in $errors) {
        $place = $finding.File ? " ($([IO.Path]::GetRelativePath($Folder, $finding.File))$($finding.Line ? ":$($finding.Line)" : ''))" : ''
        Write-Problem "  - $($finding.Message)$place"
    }
    $script:ExitCode = 1
}

function Protect-File {
    $result = Protect-DotEnv -LiteralPath (Resolve-Name $Files[0]) -PassThru @Given
    Show-Rewrite $result 'Encrypted' 'not encrypted' 'already-encrypted'
}

function Unprotect-File {
    $result = Unprotect-DotEnv -LiteralPath (Resolve-Name $Files[0]) -PassThru @Given
    Show-Rewrite $result 'Decrypted' 'left as they are' 'still-encrypted'
}

function Show-Rewrite([object] $Result, [string] $Done, [string] $PlainNote, [string] $EncryptedKind) {
    "$Done $($Result.Changed.Count) values in $($Options.output ?? $Files[0])"
    $Result.Changed | ForEach-Object { "  ${_}: $($Done.ToLowerInvariant())" }
    "Skipped $($Result.SkippedPlain.Count) plaintext values ($PlainNote)"
    "Skipped $($Result.SkippedEncrypted.Count) $EncryptedKind values"
}

function Export-Cache {
    "✓ Wrote $((Export-DotEnvCache -Directory $Folder -PassThru @Given).FullName)"
}

function Clear-Cache {
    $path = Resolve-Name ($Options.file ?? '.env.cache.json')
    $existed = [IO.File]::Exists($path)
    Clear-DotEnvCache -CachePath $path
    $existed ? "✓ Deleted $path" : "✓ There is no cache at $path"
}

function Compare-File {
    $all = @(Compare-DotEnv -LiteralPath (Resolve-Name $Files[0]) -DifferencePath (Resolve-Name $Files[1]) -IncludeEqual @Given)
    $count = @{ Added = 0; Removed = 0; Changed = 0; Equal = 0 }
    "Comparing $($Files[0]) vs $($Files[1]):"
    ''
    foreach ($difference in $all) {
        $count["$($difference.Change)"]++
        switch ($difference.Change) {
            'Added' { '  {0,-31} (added in {1})' -f "$difference", $Files[1] }
            'Removed' { '  {0,-31} (removed in {1})' -f "$difference", $Files[1] }
            'Changed' { "  $difference" }
        }
    }
    if ($count.Equal -lt $all.Count) {
        ''
        $script:ExitCode = $Options['exit-code'] ? 1 : 0
    }
    "Summary: $($count.Changed) changed, $($count.Added) added, $($count.Removed) removed, $($count.Equal) unchanged"
}

function Export-Example {
    "✓ Wrote $((New-DotEnvExample -LiteralPath (Resolve-Name '.env') -PassThru @Given).FullName)"
}

function Show-Key {
    $key = New-DotEnvKey
    @"
DataPipe — Key Generation

  Private key: $($key.PrivateKey)
  Public ID:   $($key.PublicId)

  Store the private key in DOTENV_PRIVATE_KEY environment variable.
  Never commit the private key to version control.

  Usage:
    export DOTENV_PRIVATE_KEY=$($key.PrivateKey.Substring(0, 8))...
    datapipe-dotenv.ps1 encrypt .env
"@ -split '\r?\n'
}

function Show-Help {
    'Usage: datapipe-dotenv.ps1 <command> [--dir=<folder>] [options]'
    ''
    foreach ($name in $Commands.Keys) {
        $command = $Commands[$name]
        '  {0,-24}{1}' -f "$name $(@($command.Files).Where{ $_ }.ForEach{ "<$_>" })", $command.Summary
        if ($command.Options) {
            ' ' * 26 + $command.Options.ForEach{ "--$_" }
        }
    }
    ''
    'Files are named from --dir, which is the current folder unless given. Without --key, DOTENV_PRIVATE_KEY is used.'
    'Exit codes: 0 success, 1 a failed check or an expected error, 2 wrong usage.'
}

$ExitCode = 0
$encoding = [Console]::OutputEncoding
try {
    # The output has characters that a Windows code page lacks.
    if ($encoding.CodePage -ne 65001) {
        [Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)
    }

    $arguments = @(Get-Argument $args (-not $MyInvocation.Line))
    if ($arguments -contains '--help' -or $arguments -contains '-h') {
        $arguments = , 'help'
    }
    $name = $arguments.Where({ $_ -notlike '--*' }, 'First')[0]
    if ($name -cnotin $Commands.Keys) {
        Exit-Usage ($name ? "There is no command $(Hide-Unlikely $name)." : 'A command is needed.')
    }
    $position = [Array]::IndexOf($arguments, $name)
    $Options, $Files = Read-Argument $name @(0..($arguments.Count - 1) -ne $position | ForEach-Object { $arguments[$_] })
    if ($name -in 'encrypt', 'decrypt' -and -not $Options.key -and -not $env:DOTENV_PRIVATE_KEY) {
        Exit-Usage "$name needs --key=<64 hexadecimal digits>, or DOTENV_PRIVATE_KEY."
    }

    $Folder = [IO.Path]::GetFullPath($Options.dir ?? '.', (Get-Location -PSProvider FileSystem).ProviderPath)
    $Given = Get-Parameter
    if ($name -ne 'help') {
        # An installed script is often a link to this one.
        $self = [IO.File]::ResolveLinkTarget($PSCommandPath, $true)?.FullName ?? $PSCommandPath
        Import-Module ([IO.Path]::GetFullPath("$self/../../DataPipe.psd1"))
    }

    # PowerShell would print warnings on standard output.
    & $Commands[$name].Run 3>&1 | ForEach-Object { if ($_ -is [Management.Automation.WarningRecord]) { Write-Problem "! $_" } else { $_ } }
}
catch {
    Write-Problem "✗ $($_.Exception.Message)"
    $ExitCode = 1
}
finally {
    if ($encoding.CodePage -ne 65001) {
        [Console]::OutputEncoding = $encoding
    }
}
exit $ExitCode
