using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;

namespace DataPipe.Core.DotEnv;

/// <summary>AES-256-GCM under one key. A value is the prefix, then base64 of nonce, ciphertext and tag.</summary>
internal sealed class EnvCipher
{
    public const string Prefix = "encrypted:";
    public const string KeyVariable = "DOTENV_PRIVATE_KEY";

    private const int KeySize = 32;
    private const int NonceSize = 12;
    private const int TagSize = 16;

    // dotenvx writes an uncompressed curve point (0x04 and 64 bytes), a 16-byte nonce and a tag before the ciphertext.
    private const int DotenvxOverhead = 97;

    private readonly byte[] _key;

    private EnvCipher(byte[] key) => _key = key;

    public string PrivateKey => Convert.ToHexString(_key).ToLowerInvariant();

    /// <summary>A label that tells keys apart without giving them away.</summary>
    public string PublicId => Convert.ToHexString(SHA256.HashData(_key), 0, 4).ToLowerInvariant();

    public static EnvCipher Generate() => new(RandomNumberGenerator.GetBytes(KeySize));

    /// <param name="origin">Where the key came from, for the error.</param>
    public static EnvCipher Parse(string key, string origin = "The key") =>
        key.Trim() is { Length: KeySize * 2 } hex && hex.All(char.IsAsciiHexDigit)
            ? new EnvCipher(Convert.FromHexString(hex))
            : throw new DataPipeException(
                "InvalidEnvKey",
                $"{origin} must be {KeySize * 2} hexadecimal digits, but {(key.Trim().Length == KeySize * 2 ? "has other characters" : $"has {key.Trim().Length} characters")}."
            );

    public static EnvCipher? FromProcess() =>
        Environment.GetEnvironmentVariable(KeyVariable) is { } key && !string.IsNullOrWhiteSpace(key)
            ? Parse(key, KeyVariable)
            : null;

    public static DataPipeException NoKey() =>
        new("EnvKeyMissing", $"There is no key. Set {KeyVariable} or pass the key.");

    /// <summary>The plain text of an encrypted entry.</summary>
    /// <exception cref="DataPipeException">It cannot be had; the message says why.</exception>
    public static string Open(EnvFile file, EnvEntry entry, EnvCipher? cipher)
    {
        if (cipher?.TryDecrypt(entry.Text) is { } plain)
            return !plain.Contains('\0')
                ? plain
                : throw file.Error(
                    entry,
                    "InvalidEnvValue",
                    "The decrypted value holds a NUL character, which an environment variable cannot."
                );
        var payload = Payload(entry.Text);
        if (payload is null)
            throw file.Error(
                entry,
                "EnvValueDamaged",
                "The encrypted value is damaged: it is cut short or is not base64."
            );
        if (file.HasDotenvxKey || payload is [0x04, ..] and { Length: >= DotenvxOverhead })
            throw file.Error(
                entry,
                "EnvValueFromDotenvx",
                "The value looks encrypted by dotenvx, whose scheme is another: run 'dotenvx decrypt' first. If it was not, the key is wrong or missing."
            );
        throw cipher is null
            ? file.Error(
                entry,
                "EnvKeyMissing",
                $"The value is encrypted and there is no key. Set {KeyVariable} or pass the key."
            )
            : file.Error(
                entry,
                "EnvDecryptionFailed",
                $"The value cannot be decrypted with the key {cipher.PublicId}: the key is wrong or the value is damaged."
            );
    }

    public string Encrypt(string text) => Prefix + Convert.ToBase64String(Encrypt(Encoding.UTF8.GetBytes(text)));

    /// <summary>The nonce, the ciphertext and the tag.</summary>
    public byte[] Encrypt(ReadOnlySpan<byte> plain)
    {
        var bytes = new byte[NonceSize + plain.Length + TagSize];
        var payload = bytes.AsSpan();
        RandomNumberGenerator.Fill(payload[..NonceSize]);
        using var aes = new AesGcm(_key, TagSize);
        aes.Encrypt(payload[..NonceSize], plain, payload[NonceSize..^TagSize], payload[^TagSize..]);
        return bytes;
    }

    /// <summary>Null unless the value is whole, was encrypted with this key, and is text.</summary>
    public string? TryDecrypt(string value) =>
        Payload(value) is { } payload && TryDecrypt(payload) is { } plain && Utf8.IsValid(plain)
            ? Encoding.UTF8.GetString(plain)
            : null;

    /// <summary>Null unless the bytes are whole and were encrypted with this key.</summary>
    public byte[]? TryDecrypt(ReadOnlySpan<byte> payload)
    {
        if (payload.Length < NonceSize + TagSize)
            return null;
        var plain = new byte[payload.Length - NonceSize - TagSize];
        using var aes = new AesGcm(_key, TagSize);
        try
        {
            aes.Decrypt(payload[..NonceSize], payload[NonceSize..^TagSize], payload[^TagSize..], plain);
            return plain;
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    private static byte[]? Payload(string value)
    {
        var bytes = new byte[value.Length];
        return
            Convert.TryFromBase64Chars(value.AsSpan(Prefix.Length), bytes, out var length)
            && length >= NonceSize + TagSize
            ? bytes[..length]
            : null;
    }
}
