// Signs and reads licenses as a QLicense app does: XmlSerializer for the fields, SignedXml for the signature.
// Standard input holds an RSAKeyValue on its first line, then one job a line. Each job prints one line.
using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Security.Cryptography;
using System.Text;
using System.Web.Script.Serialization;
using System.Xml;
using System.Xml.Serialization;

public enum Kind { Unknown, Single, Volume }
public enum Edition { Basic, Pro, Enterprise }

public abstract class LicenseEntity
{
    public string UID = "";
    public Kind Type;
    public DateTime CreateDateTime = DateTime.Now;
}

public class MyLicense : LicenseEntity
{
    public bool EnableFeature01, EnableFeature02, EnableFeature03;
}

public class AtelierLicense : LicenseEntity
{
    public string Owner;
    public long Seats;
    public decimal Price;
    public Edition Edition;
    public DateTime SupportUntil;
    public DateTime? ShippedAt;
    public bool Export;
    public List<string> Modules;
    public string Note;
}

static class LicensePeer
{
    static readonly JavaScriptSerializer Json = new JavaScriptSerializer { MaxJsonLength = int.MaxValue };
    static readonly XmlSerializer Serializer =
        new XmlSerializer(typeof(LicenseEntity), new[] { typeof(MyLicense), typeof(AtelierLicense) });

    static void Main(string[] args)
    {
        Console.InputEncoding = Console.OutputEncoding = new UTF8Encoding(false);
        var key = new RSACryptoServiceProvider();
        key.FromXmlString(Console.ReadLine());
        for (string job; (job = Console.ReadLine()) != null;)
        {
            if (args[0] == "sign") Console.WriteLine(Sign(job, Type.GetType(args[1]), args[2] == "sha1", key));
            else if (args[0] == "read") Console.WriteLine(Json.Serialize(Read(job, key)));
            else Console.WriteLine(Time(job, key));
        }
    }

    static string Sign(string values, Type licenseClass, bool sha1, RSA key)
    {
        var text = new StringWriter();
        Serializer.Serialize(text, Json.Deserialize(values, licenseClass));
        var document = new XmlDocument();
        document.LoadXml(text.ToString());
        return QLicenseSignature.Sign(document, key, sha1);
    }

    static Dictionary<string, object> Read(string license, RSA key)
    {
        var document = QLicenseSignature.Verify(license, key);
        if (document == null) return null;
        var entity = Serializer.Deserialize(new StringReader(document.OuterXml));
        var values = new Dictionary<string, object>();
        foreach (var field in entity.GetType().GetFields())
        {
            var value = field.GetValue(entity);
            if (value is DateTime) value = XmlConvert.ToString((DateTime)value, XmlDateTimeSerializationMode.RoundtripKind);
            else if (value is decimal) value = XmlConvert.ToString((decimal)value);
            else if (value is Enum) value = value.ToString();
            values[field.Name] = value;
        }
        return values;
    }

    static string Time(string license, RSA key)
    {
        var watch = Stopwatch.StartNew();
        if (QLicenseSignature.Verify(license, key) == null) throw new CryptographicException("The signature does not hold.");
        return XmlConvert.ToString(watch.Elapsed.TotalMilliseconds);
    }
}
