using DataPipe.Core.DotEnv;

namespace DataPipe.Tests.DotEnv;

public sealed class EnvCipherTests
{
    [Fact]
    public void Bytes_that_are_cut_short_do_not_decrypt()
    {
        var cipher = EnvCipher.Generate();
        var whole = cipher.Encrypt("abc"u8);

        Assert.Equal("abc"u8.ToArray(), cipher.TryDecrypt(whole));
        Assert.All(Enumerable.Range(0, whole.Length), length =>
            Assert.Null(cipher.TryDecrypt(whole.AsSpan(0, length)))
        );
    }
}
