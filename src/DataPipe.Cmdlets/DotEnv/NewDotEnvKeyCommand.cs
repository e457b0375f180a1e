using DataPipe.Core.DotEnv;

namespace DataPipe.Cmdlets.DotEnv;

[Cmdlet(VerbsCommon.New, "DotEnvKey")]
[OutputType(typeof(DotEnvKey))]
public sealed class NewDotEnvKeyCommand : DataPipeCmdlet
{
    protected override void EndProcessing()
    {
        var cipher = EnvCipher.Generate();
        WriteObject(new DotEnvKey(cipher.PrivateKey, cipher.PublicId));
    }
}
