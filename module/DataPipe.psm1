# The cmdlets load in a context of their own, so that their dependencies cannot clash with another module's.
# Import-Module -Assembly passes its cmdlets on only the first time in a runspace; a module object always does.
Import-Module -Assembly ([DataPipe.Loader]::Load([IO.Path]::Combine($PSScriptRoot, 'bin'))) -Force -PassThru | Import-Module
