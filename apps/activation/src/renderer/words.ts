// The workbench's own texts. The German and the Chinese are model-translated.
import { useText } from '@keyseal/react';
import type { StringsByLanguage } from '@keyseal/react';

const en = {
  data: 'Your table',
  dataHint: 'Paste CSV or spreadsheet cells, with the titles in the first row.',
  rowLimit: 'Up to {count} rows.',
  open: 'Open CSV file…',
  tools: 'Tools',
  free: 'Free',
  locked: 'Locked',
  unlocked: 'Unlocked',
  result: 'Result',
  empty: 'Paste or open a table to see the result here.',
  partial: 'This is the beginning. Copy or save to get all of it.',
  badConfig:
    'The file app.config was changed or is missing, so its settings are not used. Reinstall the app to restore it. Your license is not affected.',
  tidy: 'Tidy up',
  tidyAbout: 'Trims spaces, and removes empty and repeated rows.',
  statistics: 'Column statistics',
  statisticsAbout: 'Counts, range, mean and sum of numbers such as 1234.5.',
  mask: 'Mask personal data',
  maskAbout: 'Hides email addresses, and phone, card and account numbers.',
  json: 'Convert to JSON',
  jsonAbout: 'One object for each row, with numbers as numbers.',
  statisticsTitles: ['Column', 'Filled', 'Distinct', 'Minimum', 'Maximum', 'Mean', 'Sum'],
};

const de: typeof en = {
  data: 'Ihre Tabelle',
  dataHint: 'CSV oder Tabellenzellen einfügen, Titel in der ersten Zeile.',
  rowLimit: 'Bis zu {count} Zeilen.',
  open: 'CSV-Datei öffnen…',
  tools: 'Werkzeuge',
  free: 'Kostenlos',
  locked: 'Gesperrt',
  unlocked: 'Freigeschaltet',
  result: 'Ergebnis',
  empty: 'Fügen Sie eine Tabelle ein oder öffnen Sie eine, um hier das Ergebnis zu sehen.',
  partial: 'Das ist nur der Anfang. Kopieren oder speichern Sie, um alles zu erhalten.',
  badConfig:
    'Die Datei app.config wurde verändert oder fehlt, daher werden ihre Einstellungen nicht verwendet. Installieren Sie die App neu. Ihre Lizenz ist nicht betroffen.',
  tidy: 'Aufräumen',
  tidyAbout: 'Entfernt Leerzeichen sowie leere und doppelte Zeilen.',
  statistics: 'Spaltenstatistik',
  statisticsAbout: 'Anzahl, Spanne, Mittel und Summe von Zahlen wie 1234.5.',
  mask: 'Daten schwärzen',
  maskAbout: 'Verbirgt E-Mail-Adressen, Telefon-, Karten- und Kontonummern.',
  json: 'In JSON umwandeln',
  jsonAbout: 'Ein Objekt je Zeile, Zahlen bleiben Zahlen.',
  statisticsTitles: ['Spalte', 'Gefüllt', 'Verschieden', 'Minimum', 'Maximum', 'Mittelwert', 'Summe'],
};

const zh: typeof en = {
  data: '您的表格',
  dataHint: '粘贴 CSV 或电子表格单元格，第一行为列标题。',
  rowLimit: '最多 {count} 行。',
  open: '打开 CSV 文件…',
  tools: '工具',
  free: '免费',
  locked: '已锁定',
  unlocked: '已解锁',
  result: '结果',
  empty: '粘贴或打开表格后，结果将显示在这里。',
  partial: '这里只显示开头部分。复制或保存可获得全部内容。',
  badConfig: 'app.config 文件已被改动或丢失，其中的设置不会被使用。重新安装应用即可恢复。您的许可证不受影响。',
  tidy: '整理',
  tidyAbout: '去除多余空格、空行和重复行。',
  statistics: '列统计',
  statisticsAbout: '每列数字（如 1234.5）的计数、范围、平均值和总和。',
  mask: '隐藏个人数据',
  maskAbout: '隐藏邮箱地址以及电话、银行卡和账户号码。',
  json: '转换为 JSON',
  jsonAbout: '每行一个对象，数字保持为数字。',
  statisticsTitles: ['列', '非空', '不同值', '最小值', '最大值', '平均值', '总和'],
};

const WORDS: Record<string, typeof en> = { de, zh };

export function useWords(): typeof en {
  return WORDS[new Intl.Locale(useText().language).language] ?? en;
}

function fieldLabels({ statistics, mask, json }: typeof en): Record<string, string> {
  return { EnableFeature01: statistics, EnableFeature02: mask, EnableFeature03: json };
}

/** What Keyseal's controls show of this app: its fields, and its own errors. */
export const LICENSING_STRINGS: StringsByLanguage = {
  de: {
    fields: fieldLabels(de),
    categories: { Features: 'Funktionen' },
    errors: {
      'bad-table': 'Ein Anführungszeichen wird geöffnet und nie geschlossen. Schließen oder entfernen Sie es.',
      'table-too-large': 'Die Tabelle ist zu groß. Teilen Sie sie auf.',
      'secret-mismatch':
        'Der Schlüssel in Ihrer Lizenz passt nicht zu dieser Version. Bitten Sie den Hersteller um eine neue Lizenz.',
    },
  },
  'zh-Hans': {
    fields: fieldLabels(zh),
    categories: { Features: '功能' },
    errors: {
      'bad-table': '有一个引号没有闭合。请补全或删除它。',
      'table-too-large': '表格过大，请拆分后再试。',
      'secret-mismatch': '许可证中的密钥与此版本不匹配。请向供应商索取新的许可证。',
    },
  },
};
