BeforeAll { . "$PSScriptRoot/Setup.ps1" }

Describe 'A file that outgrows its file system' {
    It 'is a CannotWrite error that leaves the old file and nothing else' -Skip:(-not $IsLinux) {
        $folder = New-Item "$TestDrive/limited" -ItemType Directory
        Set-Content "$folder/out.csv" 'old'
        Set-Content "$TestDrive/write.ps1" {
            Import-Module $args[0]
            try { 1..3000 | ForEach-Object { @{ a = 'x' * 1000 } } | Export-DataPipeFile $args[1] -ErrorAction Stop }
            catch { "$($_.FullyQualifiedErrorId) $_" }
        }

        # The runtime maps its code through a file, which the limit would refuse too.
        $limited = 'trap "" XFSZ; ulimit -f 1000; DOTNET_EnableWriteXorExecute=0 exec "$@"'
        $said = sh -c $limited sh @PwshCommand -NoProfile -File "$TestDrive/write.ps1" $Manifest "$folder/out.csv"

        $said | Should -BeLike 'CannotWrite*out.csv*larger than the file system*'
        (Get-ChildItem $folder -Force).Name | Should -Be 'out.csv'
        Get-Content "$folder/out.csv" | Should -Be 'old'
    }
}
