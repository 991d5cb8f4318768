declare module 'node-wmi' {
  const nodeWmi: {
    Query(
      options: { class: string; properties: string[]; where?: string },
      callback: (error: unknown, instances?: Array<Record<string, unknown>>) => void,
    ): unknown;
  };
  export default nodeWmi;
}
