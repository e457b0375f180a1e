namespace DataPipe;

/// <summary>A key that encrypts and decrypts the values of .env files.</summary>
public sealed class DotEnvKey
{
    internal DotEnvKey(string privateKey, string publicId) => (PrivateKey, PublicId) = (privateKey, publicId);

    /// <summary>The key itself: 64 hexadecimal digits.</summary>
    public string PrivateKey { get; }

    /// <summary>A label that tells keys apart without giving them away. It cannot encrypt.</summary>
    public string PublicId { get; }

    /// <summary>The private key, so that the object can be assigned to DOTENV_PRIVATE_KEY.</summary>
    public override string ToString() => PrivateKey;
}
