// The signature of a license, as a QLicense app makes and checks it.
using System;
using System.Security.Cryptography;
using System.Security.Cryptography.Xml;
using System.Text;
using System.Xml;

static class QLicenseSignature
{
    public static string Sign(XmlDocument document, RSA key, bool sha1)
    {
        var whole = new Reference("") { DigestMethod = sha1 ? SignedXml.XmlDsigSHA1Url : SignedXml.XmlDsigSHA256Url };
        whole.AddTransform(new XmlDsigEnvelopedSignatureTransform());
        var signature = new SignedXml(document) { SigningKey = key };
        signature.SignedInfo.SignatureMethod = sha1 ? SignedXml.XmlDsigRSASHA1Url : SignedXml.XmlDsigRSASHA256Url;
        signature.AddReference(whole);
        signature.ComputeSignature();
        document.DocumentElement.AppendChild(document.ImportNode(signature.GetXml(), true));
        return Convert.ToBase64String(Encoding.UTF8.GetBytes(document.OuterXml));
    }

    // The document without its signature, or null when the signature does not hold.
    public static XmlDocument Verify(string license, RSA key)
    {
        var document = new XmlDocument { PreserveWhitespace = true };
        document.LoadXml(Encoding.UTF8.GetString(Convert.FromBase64String(license)));
        var found = document.GetElementsByTagName("Signature");
        if (found.Count != 1) return null;
        var signature = new SignedXml(document);
        signature.LoadXml((XmlElement)found[0]);
        if (!signature.CheckSignature(key)) return null;
        document.DocumentElement.RemoveChild(found[0]);
        return document;
    }
}
