// German, model-translated.
import type { Strings } from './en.js';

const UNUSABLE_LIST = 'Diese Sperrliste ist nicht verwendbar. Fordern Sie sie erneut beim Hersteller an.';

export const de: Strings = {
  cancel: 'Abbrechen',
  close: 'Schließen',
  done: 'Fertig',
  retry: 'Erneut versuchen',
  copy: 'Kopieren',
  copied: 'Kopiert',
  save: 'Speichern…',
  saved: 'Gespeichert unter {path}',
  mail: 'Per E-Mail',

  activateTitle: '{product} aktivieren',
  replaceTitle: 'Neue Lizenz für {product} eingeben',
  replaceHint: 'Ihre bisherige Lizenz bleibt erhalten, bis die neue angenommen ist.',
  sendStep: 'Aktivierungsanfrage an den Hersteller senden',
  uid: 'UID',
  uidOfComputer: 'UID dieses Computers',
  copyUid: 'UID kopieren',
  checkCode: 'Prüfcode',
  checkCodeHint: 'Nennen Sie am Telefon die UID und den Prüfcode.',
  reading: 'Computer wird gelesen…',
  request: 'Aktivierungsanfrage',
  requestHint:
    'Die UID genügt auch, aber mit der Anfrage kann die Lizenz eine Reparatur oder Neuinstallation überstehen.',
  requestIncomplete:
    'Ein Teil der Hardware ließ sich nicht lesen. Diese Anfrage ist gültig, aber ihre Lizenz übersteht eine Reparatur womöglich nicht.',
  requestComplete:
    'Jetzt wurde die gesamte Hardware gelesen. Kopieren, speichern oder senden Sie die Anfrage noch einmal, und verwenden Sie die neue.',
  copyRequest: 'Anfrage kopieren',
  showRequest: 'QR-Code',
  qrCode: 'QR-Code der Aktivierungsanfrage',
  qrHint: 'Dieser Computer ist offline? Scannen Sie den Code mit dem Smartphone und senden Sie den Text von dort.',
  requestSubject: 'Aktivierungsanfrage für {product}',
  receiptSubject: 'Deaktivierungsbeleg für {product}',
  mailHint: 'Falls sich keine E-Mail geöffnet hat, kopieren Sie den Text und senden Sie ihn an {email}.',
  pasteStep: 'Erhaltene Lizenz eingeben',
  license: 'Lizenz',
  licensePlaceholder: 'Lizenz oder die ganze E-Mail einfügen, oder die Lizenzdatei hierher ziehen',
  openFile: 'Lizenzdatei öffnen…',
  activate: 'Aktivieren',
  activated: '{product} ist aktiviert',
  uncheckedTitle: 'Ihre Lizenz konnte nicht geprüft werden',
  cancelTitle: 'Ohne Aktivierung schließen?',
  cancelLocked: 'Die kostenpflichtigen Funktionen bleiben gesperrt. Sie können jederzeit aktivieren.',
  cancelUnchanged: 'Der eingegebene Text wird verworfen, sonst ändert sich nichts.',
  cancelConfirm: 'Ohne Aktivierung schließen',
  cancelBack: 'Zurück',

  licenseTitle: 'Ihre Lizenz',
  type: 'Art',
  typeSingle: 'Einzelplatz',
  typeVolume: 'Volumenlizenz',
  typeTrial: 'Testversion',
  customer: 'Lizenziert für',
  created: 'Erstellt',
  starts: 'Gültig ab',
  expires: 'Läuft ab',
  never: 'Nie',
  graceDays: 'Kulanztage',
  versions: 'Versionen',
  updatesUntil: 'Updates bis',
  licenseId: 'Lizenz-ID',
  features: 'Funktionen',
  included: 'Enthalten',
  notIncluded: 'Nicht enthalten',
  daysLeft: 'Noch {count} Tage.',
  oneDayLeft: 'Noch 1 Tag.',
  lastDay: 'Heute ist der letzte Tag.',
  trialBanner: 'Sie verwenden eine Testversion.',
  expiringBanner: 'Ihre Lizenz läuft am {expires} ab.',
  upcomingNotice:
    'Ihre neue Lizenz ist gespeichert. Sie gilt automatisch ab dem {starts}; Sie müssen nichts weiter tun.',
  enterLicense: 'Lizenz eingeben…',
  replaceLicense: 'Lizenz ersetzen…',
  featureLocked: 'Für diese Funktion brauchen Sie eine Lizenz.',
  featureNotIncluded: 'Ihre Lizenz enthält diese Funktion nicht.',
  featureNotInTrial: 'Die Testversion enthält diese Funktion nicht.',

  deactivate: 'Deaktivieren…',
  deactivateTitle: 'Auf diesem Computer deaktivieren?',
  deactivateWarning:
    'Diese Lizenz, die früheren für diesen Computer und eine gespeicherte Verlängerung funktionieren danach nie wieder auf diesem Computer. Sie erhalten einen Beleg für den Hersteller, der dann eine Lizenz für einen anderen Computer ausstellen kann.',
  deactivateConfirm: 'Deaktivieren',
  receipt: 'Deaktivierungsbeleg',
  receiptTitle: 'Lizenz deaktiviert',
  receiptHint: 'Senden Sie diesen Beleg mit der Aktivierungsanfrage Ihres neuen Computers an den Hersteller.',
  showReceipt: 'Letzten Beleg anzeigen',
  importList: 'Sperrliste importieren…',
  listImported: 'Sperrliste {number} wird verwendet.',

  buy: 'Kaufen…',
  renew: 'Verlängern…',
  noBrowser: 'Es hat sich kein Browser geöffnet. Öffnen Sie {address}',
  supportAddress: 'Kontakt zum Hersteller:',

  keyStep: 'Produktschlüssel eingeben',
  keyOrLicense: 'Produktschlüssel oder Lizenz',
  keyPlaceholder: 'Schlüssel eintippen oder die ganze E-Mail einfügen. Auch eine Lizenz oder ihre Datei passt hier.',
  keyMissing:
    'Geben Sie Ihren Produktschlüssel ein, fünf Gruppen aus je fünf Buchstaben und Ziffern, oder fügen Sie eine Lizenz ein.',
  keyAgain: 'Einen Produktschlüssel geben Sie einfach erneut ein.',
  lostKey: 'Schlüssel verloren?',
  waiting: 'Einen Moment…',
  otherWay: 'Kein Schlüssel oder kein Netz? Nutzen Sie die Aktivierungsanfrage',
  otherDevice: 'Über ein anderes Gerät aktivieren…',
  otherDeviceTitle: 'Über ein anderes Gerät aktivieren',
  portalCode: 'QR-Code der Lizenzseite des Herstellers',
  portalSteps:
    'Scannen Sie den Code mit dem Smartphone und geben Sie auf der Seite Ihren Produktschlüssel ein. Bringen Sie die erhaltene Lizenzdatei auf diesen Computer und öffnen Sie sie hier.',
  portalByFile:
    'Kein Smartphone? Speichern Sie die Anfrage und reichen Sie sie an einem anderen Computer ein, unter {address}',
  openPortal: 'Im Browser öffnen',
  computers: 'Computer mit diesem Schlüssel',
  unnamedComputer: 'Computer ohne Namen',
  activatedAt: 'Aktiviert am {time}',
  move: 'Hierher übertragen…',
  moveTitle: 'Den Platz von {name} übertragen?',
  moveWarning:
    'Jener Computer verliert seine Lizenz, und dieser wird aktiviert. Wenn möglich, deaktivieren Sie besser dort: Das verbraucht keine Übertragung.',
  moveConfirm: 'Platz übertragen',
  movesLeft: 'Verbleibende Übertragungen: {count}',
  noMovesLeft:
    'Derzeit ist keine Übertragung mehr übrig. Deaktivieren Sie auf einem dieser Computer oder wenden Sie sich an den Hersteller.',
  manage: 'Ihre Computer',
  checkRenewal: 'Nach Verlängerung suchen',
  checkDate: 'Datum online prüfen',
  refreshChanged: 'Ihre Lizenz wurde aktualisiert.',
  refreshStopped: 'Der Status Ihrer Lizenz hat sich geändert; siehe oben.',
  refreshUnchanged: 'Es gibt nichts Neues. Falls Sie gerade bezahlt haben, versuchen Sie es in einigen Minuten erneut.',
  refreshUnreachable:
    'Der Server ist nicht erreichbar; Ihre Lizenz bleibt, wie sie ist. Versuchen Sie es später erneut oder holen Sie die neue Lizenz mit einem anderen Gerät unter {address}',
  refreshNotPossible:
    'Diese Lizenz lässt sich nicht online verlängern. Geben Sie Ihren Produktschlüssel oder die neue Lizenz des Herstellers ein.',
  deactivateOnline:
    'Die kostenpflichtigen Funktionen enden auf diesem Computer, und sein Platz wird für einen anderen frei. Für eine Rückkehr brauchen Sie Ihren Produktschlüssel oder eine neue Lizenz.',
  seatFreed:
    'Der Platz ist frei. Geben Sie Ihren Produktschlüssel auf dem anderen Computer ein. Diesen Beleg müssen Sie nicht senden.',
  seatPending: 'Der Platz ist noch nicht frei. Er wird es, sobald diese App wieder mit Netz läuft.',
  receiptToPortal:
    'Um ihn sofort freizugeben, scannen Sie den Code mit dem Smartphone oder reichen Sie den Beleg ein unter {address}',

  results: {
    ok: 'Ihre Lizenz ist aktiv.',
    grace:
      'Ihre Lizenz ist am {expires} abgelaufen. Sie funktioniert noch bis zum {graceEnds}; verlängern Sie sie vorher.',
    trial: 'Sie verwenden eine Testversion. Aktivieren Sie eine Lizenz, um die Funktionen danach zu behalten.',
    'not-activated': 'Diese App ist noch nicht aktiviert. Fügen Sie Ihre Lizenz ein, um die Funktionen freizuschalten.',
    altered:
      'Diese Lizenz wurde nach der Ausstellung verändert. Fügen Sie sie erneut aus der ursprünglichen Nachricht ein oder fordern Sie sie noch einmal an.',
    untrusted:
      'Diese Lizenz ist mit einem Schlüssel signiert, dem die App nicht vertraut. Aktualisieren Sie die App oder bitten Sie den Hersteller um eine neue Lizenz.',
    'wrong-machine':
      'Diese Lizenz gehört zu einem anderen Computer. Senden Sie dem Hersteller die UID dieses Computers, um eine passende zu erhalten.',
    'part-changed':
      'Seit diese Lizenz ausgestellt wurde, scheint sich ein Teil dieses Computers geändert zu haben. Senden Sie dem Hersteller eine neue Aktivierungsanfrage, um eine passende Lizenz zu erhalten.',
    'wrong-product': 'Diese Lizenz gilt für ein anderes Produkt. Prüfen Sie, ob Sie die richtige eingefügt haben.',
    expired: 'Ihre Lizenz ist am {expires} abgelaufen. Bitten Sie den Hersteller um eine Verlängerung.',
    'expired-after-leap':
      'Laut diesem Computer ist heute der {today}, und Ihre Lizenz gilt bis zum {expires}. Korrigieren Sie das Datum, falls es falsch ist; andernfalls bitten Sie den Hersteller um eine Verlängerung.',
    'trial-ended':
      'Ihr Testzeitraum ist beendet. Aktivieren Sie eine Lizenz, um die kostenpflichtigen Funktionen weiter zu nutzen.',
    'trial-unsaved':
      'Die Testphase kann nicht laufen, weil die App auf diesem Computer nichts speichern kann. Geben Sie Speicherplatz frei oder prüfen Sie die Zugriffsrechte ihres Datenordners.',
    'kept-for-later':
      'Diese Lizenz ist gespeichert und gilt automatisch ab dem {starts}. Falls dieser Tag schon erreicht ist, korrigieren Sie das Datum dieses Computers.',
    'not-yet-valid':
      'Diese Lizenz gilt ab dem {starts}. Aktivieren Sie sie dann oder korrigieren Sie das Datum dieses Computers.',
    'version-not-covered':
      'Diese Lizenz gilt für die Versionen {versions}, installiert ist {appVersion}. Fragen Sie den Hersteller nach einem Upgrade oder installieren Sie eine passende Version.',
    'updates-ended':
      'Diese Lizenz gilt für Versionen, die bis zum {updatesUntil} erschienen sind. Verlängern Sie Ihre Updates oder installieren Sie eine frühere Version.',
    revoked: 'Der Hersteller hat diese Lizenz zurückgezogen. Bitten Sie ihn um eine neue.',
    deactivated:
      'Die Lizenz wurde auf diesem Computer deaktiviert. Bitten Sie den Hersteller um eine neue, um die App hier wieder zu nutzen.',
    'clock-rolled-back':
      'Das Datum dieses Computers scheint in der Vergangenheit zu liegen. Korrigieren Sie es; falls es stimmt, bitten Sie den Hersteller um eine neue Lizenz.',
    'newer-format':
      'Diese Lizenz braucht eine neuere Version der App. Aktualisieren Sie die App und versuchen Sie es erneut.',
    'field-misfit':
      'Diese Lizenz ist echt, aber diese Version der App kann ihr Feld {field} nicht lesen. Aktualisieren Sie die App, oder senden Sie dem Anbieter diese Meldung.',
    rejected: 'Diese Lizenz gilt hier nicht. Wenden Sie sich an den Hersteller.',
    empty: 'Hier steht noch keine Lizenz. Fügen Sie den Text des Herstellers ein oder öffnen Sie die Lizenzdatei.',
    'not-a-license':
      'Dieser Text enthält keine Lizenz. Fügen Sie den langen Block aus Buchstaben und Ziffern ein, den der Hersteller gesendet hat.',
    'is-uid':
      'Das ist eine UID, keine Lizenz. Senden Sie sie an den Hersteller und fügen Sie die Lizenz ein, die Sie zurückerhalten.',
    'is-request':
      'Das ist eine Aktivierungsanfrage, keine Lizenz. Senden Sie sie an den Hersteller und fügen Sie die Lizenz ein, die Sie zurückerhalten.',
    'is-receipt':
      'Das ist ein Deaktivierungsbeleg, keine Lizenz. Senden Sie ihn an den Hersteller, um Ihre Lizenz zu übertragen.',
    'is-revocation-list':
      'Das ist eine Liste zurückgezogener Lizenzen, keine Lizenz. Fügen Sie die Lizenz des Herstellers ein.',
    'end-missing': 'Das Ende der Lizenz fehlt. Kopieren Sie alles bis zum letzten Zeichen und fügen Sie es erneut ein.',
    'start-missing':
      'Der Anfang der Lizenz fehlt. Kopieren Sie alles ab dem ersten Zeichen und fügen Sie es erneut ein.',
    malformed:
      'Diese Lizenz ist beschädigt. Fügen Sie sie erneut aus der ursprünglichen Nachricht ein oder lassen Sie sie sich als Datei senden.',
    'too-large':
      'Dieser Text ist für eine Lizenz viel zu groß. Fügen Sie nur die Lizenz ein oder wählen Sie die Lizenzdatei.',
    'hardware-unreadable':
      'Die Hardware dieses Computers ließ sich gerade nicht lesen. Ihre Lizenz bleibt erhalten; versuchen Sie es gleich noch einmal.',
    refunded:
      'Dieser Kauf wurde erstattet, daher ist seine Lizenz beendet. Kaufen Sie eine neue oder wenden Sie sich an den Hersteller.',
    'seat-released':
      'Dieser Computer wurde von seinem Produktschlüssel entfernt. Geben Sie den Schlüssel erneut ein, um die App hier zu nutzen, oder wenden Sie sich an den Hersteller.',
    'is-product-key':
      'Das ist ein Produktschlüssel, und diese Version der App nimmt nur eine Lizenz an. Senden Sie dem Hersteller den Schlüssel mit Ihrer Aktivierungsanfrage.',
    'mistyped-key':
      'Dieser Produktschlüssel enthält einen Tippfehler. Vergleichen Sie ihn mit dem Original: Er hat fünf Gruppen aus je fünf Zeichen.',
    'unknown-key':
      'Der Hersteller kennt diesen Produktschlüssel nicht. Verwenden Sie den aus der neuesten Nachricht oder wenden Sie sich an den Hersteller.',
    'key-for-other-product':
      'Dieser Produktschlüssel gilt für ein anderes Produkt. Prüfen Sie, ob Sie den richtigen eingegeben haben.',
    'no-seats':
      'Alle Plätze dieses Produktschlüssels sind belegt. Übertragen Sie einen von einem anderen Computer oder kaufen Sie einen weiteren.',
    'order-ended':
      'Der Kauf zu diesem Produktschlüssel ist beendet oder wurde erstattet. Verlängern Sie ihn oder wenden Sie sich an den Hersteller.',
    'too-many-moves':
      'Dieser Produktschlüssel wurde zu oft auf einen anderen Computer übertragen. Wenden Sie sich für eine weitere Übertragung an den Hersteller.',
    'server-unreachable':
      'Der Aktivierungsserver ist nicht erreichbar. Prüfen Sie die Internetverbindung und versuchen Sie es erneut, oder aktivieren Sie über ein anderes Gerät.',
    'server-busy':
      'Der Aktivierungsserver hat zu viele Anfragen erhalten. Warten Sie eine Minute und versuchen Sie es erneut.',
    'server-fault':
      'Der Aktivierungsserver hat keine brauchbare Antwort gegeben. Versuchen Sie es später erneut oder senden Sie dem Hersteller Ihre Aktivierungsanfrage.',
  },
  errors: {
    'hardware-unreadable':
      'Die Hardware dieses Computers ließ sich gerade nicht lesen. Versuchen Sie es gleich noch einmal.',
    'feature-locked': 'Diese Funktion ist gesperrt. Aktivieren Sie eine Lizenz, die sie enthält.',
    'secret-missing':
      'Diese Funktion braucht eine Lizenz, die aus einer Aktivierungsanfrage erstellt wurde. Senden Sie dem Hersteller die Anfrage aus dem Aktivierungsdialog.',
    'device-key-locked':
      'Der Schlüsselspeicher des Systems hat den Schlüssel für diese Funktion nicht herausgegeben. Entsperren Sie ihn und starten Sie die App neu; hilft das nicht, senden Sie dem Hersteller eine neue Aktivierungsanfrage.',
    'device-key-lost':
      'Der Schlüssel für diese Funktion ist nicht auf diesem Computer. Senden Sie dem Hersteller eine neue Aktivierungsanfrage; Ihre anderen Funktionen bleiben nutzbar.',
    'not-activated': 'Auf diesem Computer gibt es keine Lizenz, die deaktiviert werden könnte.',
    'wrong-machine':
      'Diese Lizenz gehört zu einem anderen Computer, oder ein Teil dieses Computers hat sich geändert. Deaktivieren Sie sie auf dem anderen Computer, oder senden Sie dem Hersteller eine neue Aktivierungsanfrage.',
    'no-receipt': 'Auf diesem Computer wurde keine Lizenz deaktiviert.',
    'no-mail-program': 'Es hat sich kein E-Mail-Programm geöffnet. Kopieren Sie den Text in eine E-Mail.',
    'older-list': 'Die App hat bereits eine neuere Sperrliste.',
    'not-a-revocation-list':
      'Diese Datei enthält keine vollständige Sperrliste. Fordern Sie sie erneut beim Hersteller an.',
    'wrong-product': 'Diese Sperrliste gilt für ein anderes Produkt.',
    altered: UNUSABLE_LIST,
    untrusted: UNUSABLE_LIST,
    malformed: UNUSABLE_LIST,
    'newer-format': 'Diese Datei braucht eine neuere Version der App.',
    'too-large': 'Diese Datei ist zu groß. Ist es die richtige?',
    'file-missing': 'Die Datei oder der Ordner wurde nicht gefunden. ({message})',
    'file-unusable':
      'Die Datei ließ sich nicht lesen oder schreiben. Prüfen Sie Zugriffsrechte und freien Speicherplatz. ({message})',
    'drop-unreadable': 'Das ließ sich nicht lesen. Ziehen Sie die Lizenzdatei selbst hierher, keinen Ordner.',
    'protector-unavailable':
      'Der Schlüsselbund des Systems ist gesperrt. Entsperren Sie ihn und versuchen Sie es erneut.',
    unexpected: 'Etwas ist schiefgegangen. Versuchen Sie es erneut oder starten Sie die App neu.',
  },
  fields: {},
  categories: {},
};
