// What a .NET program does with configuration files, keys and connection strings.
using System;
using System.Collections.Generic;
using System.Collections.Specialized;
using System.Configuration;
using System.Data.Common;
using System.Data.SqlClient;
using System.IO;
using System.Linq;
using System.Security.Cryptography;
using System.Security.Cryptography.Xml;
using System.Text;
using System.Web.Script.Serialization;
using System.Xml;

static class ConfigPeer
{
    static readonly JavaScriptSerializer Json = new JavaScriptSerializer();

    static void Main(string[] args)
    {
        Console.Write(Json.Serialize(Run(args[0], args[1], args.Skip(2).ToArray())));
    }

    static object Run(string verb, string keyFile, string[] rest)
    {
        var key = new RSACryptoServiceProvider();
        key.FromXmlString(File.ReadAllText(keyFile));
        switch (verb)
        {
            case "verify": return rest.Select(path => Verify(Read(path, true), key)).ToArray();
            case "verify-scope": return VerifyScope(Read(rest[0], true), key);
            case "sign": return Sign(rest[0], key, rest[1] == "keep-layout", rest[2] == "sha1");
            case "load": Install(key); return rest.Select(Load).ToArray();
            case "load-mail": Install(key); return rest.Select(LoadMail).ToArray();
            case "protect": return Protect(rest[0], Install(key));
            case "encrypt": return Encrypt(rest[0], key, rest[1], rest[2] == "oaep", rest.Contains("content"));
            case "encrypt-blocks": return Input().Select(text => EncryptBlocks(text, key)).ToArray();
            case "decrypt-blocks": return Input().Select(text => DecryptBlocks(text, key)).ToArray();
            case "parse": return Input().Select(Parse).ToArray();
            case "parse-sql": return Input().Select(ParseSql).ToArray();
            default: throw new ArgumentException(verb);
        }
    }

    static string[] Input() { return Json.Deserialize<string[]>(Console.In.ReadToEnd()); }

    static XmlDocument Read(string path, bool keepLayout)
    {
        var document = new XmlDocument { PreserveWhitespace = keepLayout };
        using (var reader = XmlReader.Create(path)) document.Load(reader);
        return document;
    }

    static bool Verify(XmlDocument document, RSA key)
    {
        var signed = new SignedXml(document);
        signed.LoadXml(document.DocumentElement["Signature", SignedXml.XmlDsigNamespaceUrl]);
        return signed.CheckSignature(key);
    }

    static bool VerifyScope(XmlDocument document, RSA key)
    {
        var root = document.DocumentElement;
        var scope = root["SignatureScope"];
        var statement = new XmlDocument { PreserveWhitespace = true };
        statement.LoadXml("<configuration>" + scope.OuterXml + root["Signature"].OuterXml + "</configuration>");
        return Verify(statement, key) && scope.GetElementsByTagName("Section").Cast<XmlElement>().All(section =>
        {
            var cut = (XmlDocument)document.Clone();
            foreach (var node in cut.DocumentElement.ChildNodes.Cast<XmlNode>().ToArray())
                if (node.Name != section.GetAttribute("name")) cut.DocumentElement.RemoveChild(node);
            var canonical = new XmlDsigC14NTransform();
            canonical.LoadInput(cut);
            return Convert.ToBase64String(canonical.GetDigestedOutput(SHA256.Create())) == section.GetAttribute("sha256");
        });
    }

    static bool Sign(string path, RSA key, bool keepLayout, bool sha1)
    {
        var document = Read(path, keepLayout);
        var signed = new SignedXml(document) { SigningKey = key };
        signed.SignedInfo.SignatureMethod = sha1 ? SignedXml.XmlDsigRSASHA1Url : SignedXml.XmlDsigRSASHA256Url;
        var reference = new Reference("") { DigestMethod = sha1 ? SignedXml.XmlDsigSHA1Url : SignedXml.XmlDsigSHA256Url };
        reference.AddTransform(new XmlDsigEnvelopedSignatureTransform());
        signed.AddReference(reference);
        signed.ComputeSignature();
        document.DocumentElement.AppendChild(document.ImportNode(signed.GetXml(), true));
        document.Save(path);
        return true;
    }

    // Imports the key as "aspnet_regiis -pi" does, and points the RSA provider at it instead of the machine's store.
    static ProtectedConfigurationProvider Install(RSA key)
    {
        // Mono lacks this name, so that it cannot even decrypt what it encrypted.
        CryptoConfig.AddAlgorithm(typeof(RijndaelManaged), EncryptedXml.XmlEncAES256Url);
        var container = new RSACryptoServiceProvider(1024, new CspParameters { KeyContainerName = "KeysealTest" });
        container.FromXmlString(key.ToXmlString(true));
        container.PersistKeyInCsp = true;
        var provider = new RsaProtectedConfigurationProvider();
        var settings = new NameValueCollection { { "keyContainerName", "KeysealTest" }, { "useMachineContainer", "false" } };
        provider.Initialize("RsaProtectedConfigurationProvider", settings);
        ProtectedConfiguration.Providers.Remove(provider.Name);
        ProtectedConfiguration.Providers.Add(provider);
        if (ProtectedConfiguration.Providers[provider.Name] != provider) throw new InvalidOperationException("Not installed.");
        return provider;
    }

    static Configuration Open(string path)
    {
        var map = new ExeConfigurationFileMap { ExeConfigFilename = path };
        return ConfigurationManager.OpenMappedExeConfiguration(map, ConfigurationUserLevel.None);
    }

    static object Load(string path)
    {
        try
        {
            var config = Open(path);
            var values = new Dictionary<string, string>();
            foreach (KeyValueConfigurationElement item in config.AppSettings.Settings) values[item.Key] = item.Value;
            if (!File.ReadAllText(path).Contains("KeysealRsaProvider"))
                foreach (ConnectionStringSettings item in config.ConnectionStrings.ConnectionStrings) values[item.Name] = item.ConnectionString;
            return values;
        }
        catch (ConfigurationException error) { return error.Message; }
    }

    static object LoadMail(string path)
    {
        try
        {
            var smtp = (System.Net.Configuration.SmtpSection)Open(path).GetSection("system.net/mailSettings/smtp");
            return new { smtp.Network.Password };
        }
        catch (ConfigurationException error) { return error.Message; }
    }

    static bool Protect(string path, ProtectedConfigurationProvider provider)
    {
        var document = Read(path, true);
        var section = document.DocumentElement["connectionStrings"];
        var data = document.ImportNode(provider.Encrypt(section), true);
        section.RemoveAll();
        section.SetAttribute("configProtectionProvider", provider.Name);
        section.AppendChild(data);
        document.Save(path);
        return true;
    }

    static bool Encrypt(string path, RSA key, string cipher, bool oaep, bool content)
    {
        var document = Read(path, true);
        var section = document.DocumentElement["connectionStrings"];
        var session = cipher == "tripledes" ? (SymmetricAlgorithm)TripleDES.Create() : Aes.Create();
        if (cipher != "tripledes") session.KeySize = int.Parse(cipher.Substring(3));
        session.Padding = PaddingMode.ISO10126;
        var wrapped = new EncryptedKey
        {
            EncryptionMethod = new EncryptionMethod(oaep ? EncryptedXml.XmlEncRSAOAEPUrl : EncryptedXml.XmlEncRSA15Url),
            CipherData = new CipherData(EncryptedXml.EncryptKey(session.Key, key, oaep)),
        };
        var data = new EncryptedData
        {
            Type = content ? EncryptedXml.XmlEncElementContentUrl : EncryptedXml.XmlEncElementUrl,
            EncryptionMethod = new EncryptionMethod(EncryptedXml.XmlEncNamespaceUrl + cipher + "-cbc"),
            CipherData = new CipherData(new EncryptedXml().EncryptData(section, session, content)),
        };
        data.KeyInfo.AddClause(new KeyInfoEncryptedKey(wrapped));
        section.RemoveAll();
        section.SetAttribute("configProtectionProvider", "OurOwnRsaProvider");
        section.AppendChild(document.ImportNode(data.GetXml(), true));
        document.Save(path);
        return true;
    }

    static string EncryptBlocks(string text, RSACryptoServiceProvider key)
    {
        var bytes = Encoding.Unicode.GetBytes(text);
        var size = key.KeySize / 8 - 42;
        return string.Concat(Enumerable.Range(0, bytes.Length / size + 1).Select(index =>
            Convert.ToBase64String(key.Encrypt(bytes.Skip(index * size).Take(size).ToArray(), true).Reverse().ToArray())));
    }

    static string DecryptBlocks(string text, RSACryptoServiceProvider key)
    {
        var length = (key.KeySize / 8 + 2) / 3 * 4;
        return Encoding.Unicode.GetString(Enumerable.Range(0, text.Length / length).SelectMany(index =>
            key.Decrypt(Convert.FromBase64String(text.Substring(index * length, length)).Reverse().ToArray(), true)).ToArray());
    }

    static object Parse(string text)
    {
        var builder = new DbConnectionStringBuilder { ConnectionString = text };
        return builder.Keys.Cast<string>().ToDictionary(name => name, name => builder[name]);
    }

    static object ParseSql(string text)
    {
        var b = new SqlConnectionStringBuilder(text);
        return new { b.DataSource, b.InitialCatalog, b.UserID, b.Password, b.IntegratedSecurity, b.Encrypt, b.TrustServerCertificate, b.ConnectTimeout };
    }
}
