// German, model-translated.
import type { PortalStrings } from './en.js';

export const de: PortalStrings = {
  title: 'Ihre Lizenz',
  intro:
    'Geben Sie Ihren Produktschlüssel ein, um Ihre Computer zu sehen, einen freizugeben oder einen ohne Netz zu aktivieren.',
  introWithRequest:
    'Die Anfrage Ihres Computers ist eingetragen. Geben Sie Ihren Produktschlüssel ein, um seine Lizenz zu erhalten.',
  key: 'Produktschlüssel',
  keyHint: 'Er steht in der E-Mail zu Ihrem Kauf. Sie können die ganze E-Mail einfügen.',
  open: 'Weiter',
  otherKey: 'Anderen Schlüssel verwenden',
  cancel: 'Abbrechen',
  close: 'Schließen',
  save: 'Speichern',
  openFile: 'Datei öffnen…',

  lostTitle: 'Schlüssel verloren?',
  noKeyTitle: 'Ohne Schlüssel gekauft?',
  noKeyHint:
    'Kopieren Sie diesen Text und senden Sie ihn per E-Mail an den Hersteller. Sie erhalten eine Lizenz zurück.',
  email: 'Die E-Mail-Adresse, mit der Sie gekauft haben',
  sendKey: 'Schlüssel senden',
  keySent:
    'Falls {email} zu einer Bestellung gehört, ist der Schlüssel dorthin unterwegs. Kommt in einigen Minuten nichts an, sehen Sie im Spam-Ordner nach.',

  seats: 'Belegte Plätze: {used} von {seats}.',
  inUse: 'Aktivierte Computer: {used}.',
  active: 'Ihre Lizenz ist aktiv.',
  activeUntil: 'Ihre Lizenz gilt bis zum {date}.',
  activeForDays: 'Nutzungstage ab der ersten Aktivierung: {days}.',
  expired: 'Ihre Lizenz ist am {date} abgelaufen. Verlängern Sie sie, um fortzufahren.',
  ended: 'Diese Bestellung ist beendet; für sie gibt es keine Lizenzen mehr.',
  endedUntil: 'Diese Bestellung ist beendet. Ihre Computer bleiben bis zum {date} lizenziert.',
  endedButKept: 'Diese Bestellung ist beendet. Ihre Computer behalten ihre Lizenzen.',
  endedHint:
    'Um auf einen anderen Computer zu wechseln, deaktivieren Sie zuerst in der App auf dem alten. Hat dieser kein Netz, reichen Sie unten seinen Beleg ein.',
  refunded: 'Diese Bestellung wurde erstattet; für sie gibt es keine Lizenzen mehr.',
  buy: 'Kaufen',
  renew: 'Verlängern',
  support: 'Kontakt zum Hersteller:',

  computers: 'Ihre Computer',
  noComputers:
    'Kein Computer ist aktiviert. Geben Sie den Schlüssel in der App ein oder nutzen Sie das Formular unten.',
  blockedSeats: 'Vom Hersteller gesperrte Plätze: {count}.',
  unnamed: 'Computer ohne Namen',
  activated: 'Aktiviert am {date}',
  movesLeft: 'Verbleibende Übertragungen für diesen Platz: {count}',
  noMovesLeft:
    'Für diesen Platz ist keine Übertragung mehr übrig. Deaktivieren Sie in der App oder wenden Sie sich an den Hersteller.',
  nextMove: 'Die nächste Übertragung ist am {date} möglich.',
  rename: 'Umbenennen',
  name: 'Name dieses Computers',
  newest: 'Lizenz abrufen',
  newestHint: 'Nach einer Verlängerung liefert „Lizenz abrufen“ die neue Lizenz für einen Computer ohne Netz.',
  release: 'Freigeben',
  releaseTitle: '{name} freigeben?',
  releaseWarning:
    'Seine Lizenz wird zurückgezogen, und sein Platz wird für einen anderen Computer frei. Das zählt als Übertragung. Falls der Computer noch funktioniert, deaktivieren Sie besser in der App: Das verbraucht keine Übertragung.',
  released: '{name} ist freigegeben. Der Platz ist für einen anderen Computer frei.',

  requestTitle: 'Einen Computer ohne Netz aktivieren',
  request: 'Aktivierungsanfrage',
  requestHint:
    'Kopieren oder speichern Sie die Anfrage im Aktivierungsfenster der App, oder scannen Sie dort den QR-Code mit diesem Gerät.',
  newName: 'Name für diesen Computer (optional)',
  newNameHint: 'So unterscheiden Sie Ihre Computer in der Liste. Später ändern Sie den Namen mit „Umbenennen“.',
  activate: 'Lizenz anfordern',
  licenseTitle: 'Die Lizenz ist bereit',
  license: 'Lizenz',
  licenseFor: 'Computer: {name}',
  licenseSteps:
    'Laden Sie die Datei herunter und bringen Sie sie per USB-Stick oder Kabel zu dem Computer. Wählen Sie dort im Aktivierungsfenster „Lizenzdatei öffnen…“. Am Smartphone können Sie den Text auch kopieren und sich selbst mailen.',
  download: 'Herunterladen',
  copy: 'Kopieren',
  copied: 'Kopiert.',

  receiptTitle: 'Einen Deaktivierungsbeleg einreichen',
  receipt: 'Deaktivierungsbeleg',
  receiptHint: 'Die App zeigt ihn beim Deaktivieren. Er macht den Platz frei und verbraucht keine Übertragung.',
  handIn: 'Platz freimachen',
  receiptTaken: 'Der Beleg ist angenommen. Sein Computer belegt keinen Platz mehr.',

  errors: {
    'no-key': 'Geben Sie Ihren Produktschlüssel ein: fünf Gruppen aus je fünf Buchstaben und Ziffern.',
    'mistyped-key':
      'Ein Zeichen dieses Schlüssels ist falsch, fehlt oder ist zu viel. Vergleichen Sie ihn mit Ihrer E-Mail oder fügen Sie ihn von dort ein.',
    'unknown-key':
      'Dieser Schlüssel ist unbekannt. Falls Sie einen neueren erhalten haben, verwenden Sie diesen, oder lassen Sie ihn sich unten erneut senden.',
    'wrong-product':
      'Dieser Schlüssel gilt für ein anderes Produkt als die Anfrage. Verwenden Sie den Schlüssel für diese App.',
    'no-seats':
      'Alle Plätze sind belegt. Geben Sie einen Computer frei oder reichen Sie einen Beleg ein, und versuchen Sie es dann erneut.',
    'too-many-moves':
      'Dieser Platz wurde innerhalb eines Jahres zu oft übertragen. Deaktivieren Sie in der App auf dem alten Computer oder wenden Sie sich an den Hersteller.',
    'order-ended':
      'Diese Bestellung ist beendet; für sie gibt es keine Lizenzen mehr. Verlängern Sie sie oder wenden Sie sich an den Hersteller.',
    'deactivate-first':
      'Diese Bestellung ist beendet; ein neuer Computer braucht daher den Platz eines alten. Deaktivieren Sie auf dem alten oder reichen Sie seinen Beleg ein, und versuchen Sie es dann erneut.',
    'seat-revoked': 'Der Hersteller hat die Lizenz dieses Computers zurückgezogen. Wenden Sie sich an ihn.',
    'unknown-computer': 'Dieser Computer belegt keinen Platz mehr. Die Liste ist jetzt aktuell.',
    'not-a-request': 'Das ist keine Aktivierungsanfrage. Fügen Sie den Text ein, der mit KEYSEAL-REQUEST beginnt.',
    'bad-request':
      'Die Anfrage ist abgeschnitten oder verändert. Kopieren Sie sie erneut vollständig oder öffnen Sie sie als Datei.',
    'not-a-receipt': 'Das ist kein Beleg. Fügen Sie den Text ein, der mit KEYSEAL-RECEIPT beginnt.',
    'bad-receipt':
      'Der Beleg ist abgeschnitten oder verändert. Kopieren Sie ihn erneut vollständig oder öffnen Sie ihn als Datei.',
    'old-receipt':
      'Dieser Beleg ist veraltet: Sein Computer wurde seitdem aktiviert und belegt noch einen Platz. Deaktivieren Sie ihn erneut und reichen Sie den neuen Beleg ein.',
    'receipt-unproven':
      'Dieser Beleg lässt sich hier nicht prüfen. Geben Sie den Computer mit Ihrem Schlüssel frei oder senden Sie den Beleg an den Hersteller.',
    'unknown-license': 'Dieser Beleg gehört zu einer Lizenz, die hier unbekannt ist. Senden Sie ihn an den Hersteller.',
    'newer-format':
      'Die App ist neuer als diese Seite, die ihren Text nicht lesen kann. Senden Sie den Text an den Hersteller.',
    'bad-email': 'Das ist keine vollständige E-Mail-Adresse. Prüfen Sie sie auf Tippfehler.',
    'no-mail': 'Diese Seite kann keine E-Mails senden. Bitten Sie den Hersteller um Ihren Schlüssel.',
    'too-large': 'Das ist viel zu lang. Verwenden Sie nur den Text oder die Datei aus der App.',
    'file-unreadable': 'Die Datei ließ sich nicht lesen. Wählen Sie sie erneut oder fügen Sie ihren Text ein.',
    'copy-refused': 'Der Browser hat nichts kopiert. Der Text ist markiert, sodass Sie ihn selbst kopieren können.',
    'too-many-requests':
      'Aus Ihrem Netz kamen zu viele Versuche. Warten Sie einige Minuten und versuchen Sie es erneut.',
    unavailable:
      'Der Server ist gerade nicht erreichbar. Prüfen Sie Ihre Verbindung und versuchen Sie es in einigen Minuten erneut.',
  },
};
